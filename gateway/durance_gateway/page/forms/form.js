// A form for any value that the API describes. Each change goes into the document at once.
import { button, h, hint, refill } from "../core/dom.js";
import { isObject, pointerOf } from "../core/paths.js";
import { plain, titled } from "../core/words.js";
import { chooser, converted } from "./chooser.js";
import { entries, items } from "./collections.js";
import { checkbox, numberIn, quantityInput, suggesting, textInput } from "./inputs.js";
import { VARIES } from "./many.js";
import { blankOf, fits, isDriven, isLifeModel, routes, shapesOf, surplus } from "./schemas.js";

/** @typedef {import("./schemas.js").Shape} Shape */

/**
 * @typedef {object} Subject What a form edits.
 * @property {Json} schema Of an object.
 * @property {() => Json} read
 * @property {(path: Path, change: (old: Json) => Json, form: Form) => void} write
 * @property {Json} [usual] An example. Its fields are shown first, and the other optional ones folded away.
 * @property {(key: string) => boolean} [shows] Which of the object's own fields belong in the form.
 * @property {boolean} [driven] Whether a life that could do either takes its loads from a drive.
 * @property {(path: Path) => string[][] | undefined} [suggestions] For a text field: values, with their labels.
 * @property {(value: Json) => Content} [summary] Stands in for the fields of a value that is not for editing.
 */

/**
 * @typedef {object} Field
 * @property {Path} path
 * @property {string} label
 * @property {Json} schema
 * @property {Json} value
 * @property {Json} usual Its value in an example.
 * @property {boolean} required
 * @property {boolean} [isMember] Of a list or a map.
 */

/** They ask a life model's own route for figures, and say nothing of the part. */
const QUERIES = ["at", "survival"];
let controls = 0;

/** An emptied member keeps its place in its list or map. @param {Field} field */
const emptied = (field) => (field.isMember ? null : undefined);

export class Form {
  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
    this.element = h("div", { class: "form" });
    /** The shapes that were chosen, by pointer, for values that cannot tell theirs. @type {Map<string, number>} */
    this.chosen = new Map();
    /** The pointers of what is unfolded. @type {Set<string>} */
    this.unfolded = new Set();
    this.draw();
  }

  draw() {
    const { schema, read, usual } = this.subject;
    const whole = { path: [], label: "", schema, value: read(), usual, required: true };
    refill(this.element, this.objectFields(whole, shapesOf(schema)[0]));
  }

  /** @param {Path} path @param {(old: Json) => Json} change */
  reshape(path, change) {
    this.subject.write(path, change, this);
    this.draw();
  }

  /** Gives the focus to the first control of a value. @param {Path} path */
  enter(path) {
    const first = `[data-pointer="${CSS.escape(pointerOf(path))}"] :is(input, select)`;
    /** @type {HTMLElement | null} */ (this.element.querySelector(first))?.focus();
  }

  /** Puts each fault at the field nearest to its pointer. @param {Fault[]} faults */
  showFaults(faults) {
    for (const old of this.element.querySelectorAll(".fault")) old.remove();
    for (const old of this.element.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
    const places = new Map();
    for (const place of this.element.querySelectorAll("[data-pointer]")) {
      places.set(place.getAttribute("data-pointer"), place);
    }
    for (const fault of faults) {
      let pointer = fault.pointer;
      while (pointer && !places.has(pointer)) pointer = pointer.slice(0, pointer.lastIndexOf("/"));
      const place = places.get(pointer);
      if (!place && fault.pointer && this.subject.shows?.(fault.pointer.split("/")[1]) === false) continue;
      const message = h("p", { class: "fault" }, plain(fault.detail));
      if (message.textContent === place?.querySelector(":scope > .fault")?.textContent) continue;
      const holder = place ?? this.element;
      holder.insertBefore(message, holder.querySelector(":scope > small"));
      if (place?.classList.contains("field")) place.querySelector("input, select").setAttribute("aria-invalid", "true");
      for (let fold = message.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) {
        fold.open = true;
      }
    }
  }

  /** @param {Field} field @param {Shape[]} shapes @returns {Shape | undefined} */
  shapeOf({ path, value }, shapes) {
    const chosen = shapes[this.chosen.get(pointerOf(path)) ?? -1];
    if (value == null || value === VARIES) return chosen && blankOf(chosen) === undefined ? chosen : undefined;
    const fitting = shapes.filter((shape) => fits(shape, value));
    if (fitting.includes(chosen)) return chosen;
    /** @param {Shape} shape */
    const misfit = (shape) => 2 * surplus(shape, value).length + Number(isDriven(shape) !== !!this.subject.driven);
    const best = fitting.sort((first, second) => misfit(first) - misfit(second))[0];
    return best ?? shapes.find((shape) => shape.kind === "number" && typeof value === "string");
  }

  /** @param {Field} field @returns {Content} */
  field(field) {
    const shapes = shapesOf(field.schema);
    if (!shapes.length) return null;
    const isChoice = shapes.length > 1 || shapes[0].kind === "word";
    if (!isChoice) return this.ofShape(field, shapes[0]);
    const shape = this.shapeOf(field, shapes);
    /** @param {Shape | undefined} next */
    const choose = (next) => {
      this.chosen.set(pointerOf(field.path), next ? shapes.indexOf(next) : -1);
      this.reshape(field.path, (old) => (next && converted(old, next)) ?? emptied(field));
    };
    const control = this.labelled(field, (attributes) => chooser(field, shapes, shape, choose, attributes));
    if (!shape || shape.kind === "word") return control;
    const summary = this.subject.summary?.(field.value);
    const inner = { ...field, schema: {}, label: shape.kind === "list" ? field.label : "Value" };
    const about = routes.get(shape.name ?? "")?.summary ?? (shape.kind === "object" && shape.schema.description);
    const body =
      summary ||
      (shape.kind === "object"
        ? [about && hint(plain(about)), this.objectFields(field, shape)]
        : this.ofShape(inner, shape));
    return h(
      "div",
      { class: "choice" },
      control,
      h("div", { class: "chosen", "data-pointer": pointerOf(field.path) }, body),
    );
  }

  /** @param {Field} field @param {(attributes: Record<string, any>) => Content} control */
  labelled(field, control) {
    controls += 1;
    const id = `control-${controls}`;
    const pointer = pointerOf(field.path);
    const help = field.schema.description && h("small", { id: `${id}-help` }, plain(field.schema.description));
    const attributes = { id, "data-key": pointer, "aria-required": `${field.required}`, "aria-describedby": help?.id };
    const label = h("label", { for: id, class: field.required ? "required" : null }, field.label);
    return h("div", { class: "field", "data-pointer": pointer }, label, control(attributes), help);
  }

  /** @param {Field} field @param {Shape} shape @returns {Content} */
  ofShape(field, shape) {
    if (shape.kind === "object" || shape.kind === "list" || shape.kind === "map") return this.group(field, shape);
    const usual = field.schema.default;
    return this.labelled(field, (attributes) => {
      /** @param {Json} value */
      const set = (value) => this.subject.write(field.path, () => value ?? emptied(field), this);
      const binding = { value: field.value, attributes, set };
      if (shape.kind === "boolean") return checkbox(binding, usual);
      if (shape.kind === "quantity") return quantityInput(binding, shape.schema, usual, field.label);
      if (shape.kind === "number") return textInput(binding, numberIn, usual);
      const input = textInput(binding, (text) => text, usual ?? shape.schema.examples?.join(", or "));
      const offered = () => this.subject.suggestions?.(field.path);
      return offered() ? suggesting(input, () => offered() ?? []) : input;
    });
  }

  /** An object, a list or a map, in a frame. @param {Field} field @param {Shape} shape */
  group(field, shape) {
    const { path, value, label } = field;
    const pointer = pointerOf(path);
    const about = field.schema.description ?? shape.schema.description;
    /** @param {string} text @param {(old: Json) => Json} change */
    const action = (text, change) =>
      button(text, () => this.reshape(path, change), {
        class: "link",
        "data-key": `${pointer} toggle`,
        "aria-label": `${text} ${label.toLowerCase()}`,
      });
    const isAbsent = value == null && !field.required && shape.kind === "object";
    /** @type {Content} */
    let body = null;
    let toggle = null;
    if (value === VARIES) {
      body = hint("The selected parts differ in this.");
      toggle = action("Replace", () => blankOf(shape));
    } else if (isAbsent) {
      toggle = action("Add", () => blankOf(shape));
    } else if (shape.kind === "object") {
      body = this.objectFields(field, shape);
      toggle = !field.required && action("Remove", () => undefined);
    } else {
      body = shape.kind === "list" ? items(this, field, shape) : entries(this, field, shape);
    }
    const legend = h(
      "legend",
      {},
      h("span", { class: field.required && !field.isMember ? "required" : null }, label),
      toggle,
    );
    return h(
      "fieldset",
      { "data-pointer": pointer },
      legend,
      about && !(field.isMember && path.at(-1)) && hint(plain(about)),
      body,
    );
  }

  /** @param {Field} field @param {Shape} shape */
  objectFields({ path, value, usual }, shape) {
    const { properties, required = [] } = shape.schema;
    const given = isObject(value) ? value : {};
    const isAlike = isObject(usual) && (usual.type ?? given.type) === given.type;
    const example = isAlike ? usual : routes.get(shape.name ?? "")?.example;
    /** @param {string} key */
    const isGiven = (key) => given[key] != null;
    const keys = Object.keys(properties).filter((key) => {
      const isQuery = isLifeModel(shape) && path.length > 0 && QUERIES.includes(key) && !isGiven(key);
      const isBarred = properties[key].maxItems === 0;
      return key !== shape.tag?.[0] && !isQuery && !isBarred && (path.length || this.subject.shows?.(key) !== false);
    });
    // The schemas put it first, where it would push a law's own figures out of sight.
    keys.sort((first, second) => Number(first === "provenance") - Number(second === "provenance"));
    const isShort = keys.length <= 3 || (!required.length && !example);
    /** @param {string} key */
    const comesFirst = (key) =>
      isShort || required.includes(key) || key === "unit" || isGiven(key) || key in (example ?? {});
    /** @param {string} key */
    const draw = (key) =>
      this.field({
        path: [...path, key],
        label: titled(key),
        schema: properties[key],
        value: given[key],
        usual: example?.[key],
        required: required.includes(key),
      });
    const rest = keys.filter((key) => !comesFirst(key));
    const unknown = Object.keys(given).filter((key) => !(key in properties));
    const removals = unknown.map((key) =>
      button(`Remove “${key}”`, () => this.reshape([...path, key], () => undefined)),
    );
    const listed = rest.slice(0, 3).map(titled).join(", ").toLowerCase() + (rest.length > 3 ? ", …" : "");
    const more =
      rest.length > 0 && this.fold(pointerOf(path), "More", listed, h("div", { class: "fields" }, rest.map(draw)));
    return [h("div", { class: "fields" }, keys.filter(comesFirst).map(draw)), removals, more];
  }

  /** Stays as the user left it when the form is drawn anew.
   * @param {string} key @param {string} title @param {string} caption @param {Content} content */
  fold(key, title, caption, content) {
    const summary = h("summary", {}, title, caption && h("span", {}, `: ${caption}`));
    const fold = h("details", { open: this.unfolded.has(key) }, summary, content);
    fold.addEventListener("toggle", () => (fold.open ? this.unfolded.add(key) : this.unfolded.delete(key)));
    return fold;
  }
}
