// Names and figures as a person reads them.
import { isObject } from "./paths.js";

/** @type {Record<string, string>} */
const SPELLED_OUT = {
  at: "At usage",
  std: "Standard deviation",
  measurement_std: "Measuring error",
  sigma_ln: "Sigma of the logarithm",
  k_of_n: "k out of n",
  on_fraction: "Share running",
  safety_critical: "Safety-critical",
  weibull_3p: "Weibull with a location",
};

/** @type {Record<string, string>} */
export const VERDICTS = { meets: "✓ Meets", misses: "✕ Misses", incomplete: "○ Incomplete" };

/** `dynamic_rating` as "Dynamic rating". @param {string | number} key */
export function titled(key) {
  const words = String(key).replace(/_/g, " ");
  return Object.hasOwn(SPELLED_OUT, key) ? SPELLED_OUT[key] : words.charAt(0).toUpperCase() + words.slice(1);
}

/** A text of the API, with the fields that it names in words. @param {string} text */
export const plain = (text) => text.replace(/`([^`]*)`/g, (_, name) => `“${name.replace(/_/g, " ")}”`);

/** @param {number | null | undefined} value */
export function number(value, digits = 4) {
  if (value == null) return "–";
  if (value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e9)) {
    return value.toExponential(Math.min(digits, 3) - 1).replace(/\.?0+e/, "e");
  }
  return value.toLocaleString("en", { maximumSignificantDigits: digits }).replace(/,/g, "\u202f");
}

/** @param {number} share */
export const percent = (share) => (share > 0 && share < 0.001 ? "< 0.1 %" : `${(100 * share).toFixed(1)} %`);

/** @param {Json} quantity */
export const amount = (quantity) => (quantity?.unit ? `${number(quantity.value)} ${quantity.unit}` : number(quantity));

/** Near 1, a reliability shows its complement, whose digits it would lose.
 * @param {number} reliability @param {number} unreliability */
export function chance(reliability, unreliability) {
  if (unreliability > 0 && unreliability < 1e-4) return `1 − ${number(unreliability, 3)}`;
  return number(reliability, unreliability < 0.01 ? 6 : 4);
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${number(count, 15)} ${noun}${count === 1 ? "" : "s"}`;

/** Any value of a document, in one line. @param {Json} value @returns {string} */
export function described(value) {
  if (value == null) return "–";
  if (typeof value === "number") return number(value, 6);
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.slice(0, 4).map(described).join("; ") + (value.length > 4 ? "; …" : "");
  if (!isObject(value)) return String(value);
  if (value.type === "resolved") return value.estimate && value.method ? value.method.name : described(value.law);
  if ("value" in value && "unit" in value && !value.type) return `${number(value.value, 6)} ${value.unit}`;
  const { type, unit, uncertainty: _, ...rest } = value;
  const stated = Object.entries(rest).filter(([, inner]) => inner != null && inner.length !== 0);
  const fields = stated.map(([key, inner]) => `${key.replace(/_/g, " ")} ${described(inner)}`);
  return [type && titled(type), ...fields, unit && `in ${unit}`].filter(Boolean).join(", ");
}

/** A place inside a node or a product, with items counted from 1. @param {Path} path */
export const placeOf = (path) =>
  path
    .map(titled)
    .join(" › ")
    .replace(/ › (\d+)(?= |$)/g, (_, index) => ` ${Number(index) + 1}`);

/** @param {Json} node */
export const nameOf = (node) => node.name || node.part_number || node.id;

/** @param {Json} document */
export const titleOf = (document) => document.name || nameOf(document.root);

/** @param {string | number} time */
export const when = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
