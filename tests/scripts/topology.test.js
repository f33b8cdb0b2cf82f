import assert from "node:assert/strict";
import { test } from "node:test";
import { GraphEditor } from "../../assets/js/topology/editor.js";
import { textOf } from "../../assets/js/topology/graph.js";

/** A form whose server has answered with these edges, and never answers again. */
function editing(edges, values = { migration: "ring", topology: "" }) {
  const told = [];
  const editor = new GraphEditor({
    form: () => ({ props: {}, edges }),
    fieldValue: (field) => values[field],
    setValues: (changed) => Object.assign(values, changed),
    tell: (text) => told.push(text),
  });
  return { editor, values, told };
}

const RING = [
  [0, 1],
  [1, 2],
  [2, 0],
];

test("opposite edges are written as one, and numbers sort as numbers", () => {
  assert.equal(
    textOf([
      [10, 2],
      [3, 2],
      [2, 3],
      [2, 11],
    ]),
    "2-3, 2>11, 10>2",
  );
});

test("the first edit starts from the scheme's own graph", () => {
  const { editor, values, told } = editing(RING);
  editor.toggle([1, 0]);
  assert.deepEqual(values, { migration: "own", topology: "0-1, 1>2, 2>0" });
  assert.deepEqual(told, ["Island 2 now sends to island 1."]);
});

test("edits add up before the server has answered", () => {
  const { editor, values, told } = editing(RING);
  for (const edge of RING) editor.toggle(edge);
  assert.equal(values.topology, "");
  assert.equal(told.at(-1), "Island 3 no longer sends to island 1.");
  editor.toggle([0, 2]);
  assert.equal(values.topology, "0>2");
});

test("choosing a scheme discards the edits", () => {
  const { editor, values } = editing(RING);
  editor.toggle([0, 2]);
  values.migration = "ring";
  editor.toggle([0, 1]);
  assert.equal(values.topology, "1>2, 2>0");
});

test("only a form with edges can be edited", () => {
  assert.deepEqual(
    [[], null, undefined].map((edges) => editing(edges).editor.isEnabled),
    [true, false, false],
  );
});
