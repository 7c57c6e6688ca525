// Finds the file that partitionings.py put a group's rows in, and keeps the files that were loaded.

import { has } from "#basics.js";
import { fetchFile, REPORT } from "#data/files.js";
import { unpack } from "#data/unpack.js";

export const LEFT_OUT = "left out of this file";
export const NOT_LOADED = "could not be loaded";
const MOST_FILES = 80;
const loading = new Map();
const loaded = new Map();

// null where the single file had no room for it.
function fileOf(dataset, partitioning, labels) {
  const { keys, files } = dataset.partitionings[partitioning];
  const unit = keys.map(name => dataset.axis(name).placeOf(labels[name]));
  const order = start => start.map((place, depth) => place - unit[depth]).find(Boolean) ?? 0;
  return (files.findLast(([start]) => order(start) <= 0) ?? files[0])[1];
}

async function read(name) {
  const held = await fetchFile(name);
  if (held) {
    const unpacked = async ([table, text]) => [table, text && (await unpack(text, REPORT.tables[table]))];
    loaded.set(name, new Map(await Promise.all(Object.entries(held).map(unpacked))));
  }
  loading.delete(name);
}

export async function load(dataset, partitioning, labels) {
  const name = fileOf(dataset, partitioning, labels);
  if (!name) return;
  if (loaded.has(name)) {
    // The longest unused comes first, and is the first to go.
    const pieces = loaded.get(name);
    loaded.delete(name);
    loaded.set(name, pieces);
    return;
  }
  if (!loading.has(name)) loading.set(name, read(name));
  await loading.get(name);
}

// Between views, so that none loses a file that it is reading.
export function forgetUnused() {
  for (const name of [...loaded.keys()].slice(0, -MOST_FILES)) loaded.delete(name);
}

// A table's rows that have these labels, where null stands for any. `lack` says why they cannot be had.
export function find(dataset, partitioning, table, labels) {
  const about = REPORT.tables[table];
  if (!about) return { rows: [] };
  const cause = about.spans.includes("cause") ? dataset.axis("cause").total : labels.cause;
  const name = fileOf(dataset, partitioning, { ...labels, cause });
  const piece = loaded.get(name)?.get(table);
  if (!name || piece === null) return { rows: [], lack: LEFT_OUT };
  if (!loaded.has(name)) return { rows: [], lack: NOT_LOADED };
  const asked = Object.keys(labels).filter(each => has(labels[each]));
  const names = asked.filter(each => about.texts.includes(each) || about.numbers.includes(each));
  // A table without a dimension is about its total.
  const isOfTotals = asked.every(each => names.includes(each) || labels[each] === dataset.axis(each)?.total);
  return {
    rows:
      piece && isOfTotals
        ? piece.find(
            names,
            names.map(each => labels[each]),
          )
        : [],
  };
}
