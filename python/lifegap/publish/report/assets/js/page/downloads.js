// A figure's table as CSV, and the saving of any file.

import { has } from "#basics.js";
import { element } from "#page/elements.js";

const LONGEST_NAME = 110;
const checksum = text => [...text].reduce((sum, letter) => (31 * sum + letter.codePointAt(0)) >>> 0, 0).toString(36);

// Only letters and digits of a label reach a file's name. One that is cut ends in a checksum, and so stays its own.
export function save(blob, words, suffix) {
  const whole = words
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");
  const name = whole.length > LONGEST_NAME ? `${whole.slice(0, LONGEST_NAME)}-${checksum(whole)}` : whole;
  const link = element("a", { href: URL.createObjectURL(blob), download: `lifegap-${name}.${suffix}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

// An apostrophe keeps a spreadsheet from running text as a formula.
const quoted = value =>
  typeof value === "string" ? `"${value.replace(/^(\s*[=+@-]|[\t\r])/, "'$1").replaceAll('"', '""')}"` : (value ?? "");

// Fields are [heading, get, whether to leave it out where it is empty throughout].
export function csv(fields, rows) {
  const kept = fields.filter(([, get, isOptional]) => !isOptional || rows.some(row => has(get(row))));
  const lines = [kept.map(([heading]) => heading), ...rows.map(row => kept.map(([, get]) => get(row)))];
  return new Blob(["\ufeff", lines.map(line => `${line.map(quoted).join(",")}\r\n`).join("")], { type: "text/csv" });
}
