// What the table and its filters say of one node.
import { guesses, outcome } from "../core/assessing.js";
import { titled } from "../core/words.js";

/** A model such as `rolling_bearing` says what a bare number does not. @param {Json} life @returns {string | undefined} */
const kindOfModel = (life) => /bearing|gear|shaft|key|spring|seal|motor|pump|valve/.exec(life?.type)?.[0];

/** @param {Row} row @returns {string | null} */
export function kindOf({ node, isPart }) {
  return node.kind ?? (isPart ? (guesses.kinds.get(node.id) ?? kindOfModel(node.life)) : null) ?? null;
}

/** It has a life that still lacks its loads, as a bearing from a list does. @param {Row} row */
function lacksLoads({ node }) {
  const assessed = outcome.nodes.get(node.id);
  return assessed ? assessed.verdict === "incomplete" && !assessed.origin : node.life.regimes?.length === 0;
}

/** @param {Row} row */
export const lacksLife = (row) =>
  row.isPart && !outcome.nodes.get(row.node.id)?.screened_out && (!row.node.life || lacksLoads(row));

/** @param {Row} row */
export const isEstimated = ({ node }) => Boolean(node.life?.estimate) && node.life.estimate !== "negligible";

/** Where its life comes from, in a few words. @param {Row} row */
export function originOf(row) {
  const { life, structure = "series", id } = row.node;
  if (lacksLife(row)) return life ? "No loads yet" : "No life yet";
  if (!life) return row.isPart ? "Screened out" : structure === "series" ? "" : titled(structure.type ?? structure);
  if (outcome.nodes.get(id)?.required_by_plan) return "The plan";
  if (life.estimate) return life.estimate === "negligible" ? "Negligible" : "Rough estimate";
  return titled(outcome.nodes.get(id)?.origin ?? row.node.origin ?? life.type ?? "assigned");
}
