// The parts of a form that grow: lists, and values under names of the user's choice.
import { button, h } from "../core/dom.js";
import { isObject, pointerOf } from "../core/paths.js";
import { suggesting } from "./inputs.js";
import { blankItem, blankOf } from "./schemas.js";

/** @typedef {import("./form.js").Form} Form */
/** @typedef {import("./form.js").Field} Field */
/** @typedef {import("./schemas.js").Shape} Shape */

const MOST_ITEMS = 30;

/** @param {Content} content @param {string} name @param {() => void} remove */
function removable(content, name, remove) {
  const removal = button("✕", remove, { class: "link remove", "aria-label": `Remove ${name.toLowerCase()}` });
  return h("div", { class: "item" }, content, removal);
}

/** An item with groups of its own is long, so among others it starts folded. @param {Json} item */
const isLong = (item) =>
  isObject(item) && Object.values(item).some((inner) => typeof inner === "object" && !inner?.unit);

/** What tells a folded item from the others. @param {Json} item */
function captionOf({ name, id, type, driving, driven }) {
  const words = [name, id, type, driving?.shaft && driven?.shaft && `${driving.shaft} → ${driven.shaft}`];
  return words
    .filter((word) => typeof word === "string")
    .join(", ")
    .replace(/_/g, " ");
}

/** Items are counted from 1, as in the server's warnings and drawings.
 * @param {Form} form @param {Field} field @param {Shape} shape */
export function items(form, { path, value, label, usual, required }, shape) {
  const pointer = pointerOf(path);
  /** @type {Json[]} */
  const all = Array.isArray(value) ? value : [];
  const shown = form.unfolded.has(pointer) ? all : all.slice(0, MOST_ITEMS);
  const isFolded = all.length > 1 && all.some(isLong);
  const noun = label.replace(/(?<=[^s])s$/, "");

  /** @param {Json} item @param {number} index */
  function row(item, index) {
    const name = `${noun} ${index + 1}`;
    const place = [...path, index];
    const schema = shape.schema.items ?? {};
    const drawn = form.field({
      path: place,
      label: name,
      schema,
      value: item,
      usual: usual?.[index] ?? usual?.[0],
      required: true,
      isMember: true,
    });
    const content = isFolded ? form.fold(`${pointerOf(place)} whole`, name, captionOf(item), drawn) : drawn;
    return removable(content, name, () => {
      form.chosen.clear();
      form.reshape(all.length === 1 && !required ? path : place, () => undefined);
    });
  }
  function add() {
    // What was open stays so, since it may be unfinished.
    for (const index of [...(isFolded ? [] : all.keys()), all.length]) form.unfolded.add(`${pointer}/${index} whole`);
    const least = all.length ? [] : blankOf(shape).slice(1);
    form.reshape(path, (old) => [...(old ?? []), ...least, blankItem(shape)]);
    form.enter([...path, all.length]);
  }
  function showAll() {
    form.unfolded.add(pointer);
    form.draw();
  }

  const rows = shown.map(row);
  if (shown.length < all.length) return [rows, button(`Show all ${all.length}`, showAll, { class: "link" })];
  const hasRoom = all.length < (shape.schema.maxItems ?? Infinity);
  return [rows, hasRoom && button(`+ Add ${noun.toLowerCase()}`, add, { class: "link", "data-key": `${pointer} add` })];
}

/** @param {Form} form @param {Field} field @param {Shape} shape */
export function entries(form, { path, value, label }, shape) {
  const schema = isObject(shape.schema.additionalProperties) ? shape.schema.additionalProperties : {};
  const rows = Object.entries(value ?? {}).map(([key, inner]) => {
    const place = [...path, key];
    const drawn = form.field({
      path: place,
      label: key,
      schema,
      value: inner,
      usual: undefined,
      required: true,
      isMember: true,
    });
    return removable(drawn, key, () => form.reshape(place, () => undefined));
  });
  const name = h("input", { "aria-label": `New name in ${label.toLowerCase()}`, placeholder: "Name" });
  const add = () => name.value.trim() && form.reshape([...path, name.value.trim()], (old) => old ?? null);
  name.addEventListener("keydown", (event) => event.key === "Enter" && add());
  const offered = () => (shape.schema.propertyNames?.enum ?? []).map((/** @type {string} */ key) => [key]);
  const adding = button("+ Add", add, { class: "link", "data-key": `${pointerOf(path)} add` });
  return [rows, h("div", { class: "actions" }, suggesting(name, offered), adding)];
}
