"use strict";
// The result table. Its rows come worst first, and only those on view are put in the page.
const { columns, words, anchors, lines, derivations } = JSON.parse(document.getElementById("data").textContent);
const PAGE = 25, MOST_PRINTED = 2000, MOST_OPENED = 200;
const byId = id => document.getElementById(id);
const body = byId("table").tBodies[0], headings = [...byId("table").tHead.rows[0].cells];
const everyRow = columns.member.map((_, row) => row);
const opened = new Set(), ranks = {};
const folded = Object.entries(words).map(([name, texts]) => [columns[name], texts.map(fold)]);
let rows = everyRow, shown = PAGE, member = null, order = null;

function fold(text) { return text.toLowerCase().replaceAll("_", " "); }
const cell = (name, row) => name in words ? words[name][columns[name][row]] : columns[name][row];
const thousands = number => number.toLocaleString("en");
const amount = value => value === null ? "" : String(Number(value.toPrecision(5)));

function ratio(value, status) {
  const text = value === null ? "" : value.toFixed(3);
  return status === "fail" && value > 1 && text === "1.000" ? ">1.000" : text;
}

function add(parent, tag, text, className) {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  if (className) child.className = className;
  return child;
}

function sortKeys(name) {
  if (!(name in words)) return columns[name];
  if (!ranks[name]) {
    const { compare } = new Intl.Collator("en", { numeric: true }), texts = words[name], rank = [];
    texts.map((_, code) => code).sort((a, b) => compare(texts[a], texts[b])).forEach((code, at) => { rank[code] = at; });
    ranks[name] = columns[name].map(code => rank[code]);
  }
  return ranks[name];
}

function choose() {
  rows = everyRow;
  for (const term of fold(byId("search").value).split(/\s+/).filter(Boolean)) {
    const hits = folded.map(([codes, texts]) => [codes, texts.map(text => text.includes(term))]);
    rows = rows.filter(row => hits.some(([codes, found]) => found[codes[row]]));
  }
  const wanted = { member, status: byId("status").value || null, rulebook: byId("rulebook").value || null };
  for (const [name, word] of Object.entries(wanted)) {
    if (word !== null) rows = rows.filter(row => cell(name, row) === word);
  }
  if (byId("worst").value) {
    const names = byId("worst").value.split(" "), seen = new Set();
    rows = rows.filter(row => seen.size < seen.add(names.map(name => columns[name][row]).join()).size);
  }
  if (order) {
    const keys = sortKeys(order.name);
    rows = [...rows].sort((a, b) => (keys[a] === null) - (keys[b] === null) || order.sign * (keys[a] - keys[b]));
  }
  byId("only").hidden = member === null;
  byId("only").textContent = `${member || "The unit"} ×`;
  shown = PAGE;
  draw();
}

function drawRow(row, noteText) {
  const line = add(body, "tr", "", "row"), status = cell("status", row), clause = cell("clause", row);
  line.dataset.row = row;
  const name = add(add(line, "td", ""), "button", cell("member", row) || "The unit", row in derivations ? "" : "bare");
  name.setAttribute("aria-expanded", opened.has(row));
  add(line, "td", cell("load_case", row));
  const link = add(add(line, "td", ""), "a", clause, "ref");
  if (clause in anchors) link.href = `#${anchors[clause]}`;
  if (cell("via", row)) link.title = `via ${cell("via", row)}`;
  add(line, "td", cell("check", row).replaceAll("_", " "));
  for (const side of ["demand", "capacity"]) add(line, "td", amount(cell(side, row)), "n");
  add(line, "td", cell("unit", row));
  add(line, "td", ratio(cell("utilisation", row), status), `n ${status}`);
  add(add(line, "td", ""), "span", status, `badge ${status}`);
  add(line, "td", noteText(cell("note", row))).title = cell("note", row);
  if (opened.has(row)) drawDetail(line, row);
}

function drawDetail(line, row) {
  const detail = document.createElement("tr"), place = add(detail, "td", "");
  detail.className = "detail";
  place.colSpan = headings.length;
  line.after(detail);
  if (row in derivations) {
    place.innerHTML = derivations[row].map(at => lines[at]).join("\n"); // escaped when the report was written
    return;
  }
  const member = cell("member", row) && ` --member "${cell("member", row)}"`;
  const notice = add(place, "p", "This derivation is left out, to keep the file small. To see it: ", "notice");
  add(notice, "code", `scantle explain PROJECT.toml${member} --every-case`);
  if (cell("note", row)) add(place, "p", `Note: ${cell("note", row)}`, "notice");
}

function labelOpener() {
  byId("open").textContent = `${opened.size ? "Close the" : "Open these"} derivations`;
}

function draw(count = shown, noteText = note => note) {
  body.replaceChildren();
  rows.slice(0, count).forEach(row => drawRow(row, noteText));
  const among = rows.length < everyRow.length ? `, chosen from ${thousands(everyRow.length)}` : "";
  byId("shown").textContent = `${thousands(Math.min(count, rows.length))} of ${thousands(rows.length)} results${among}`;
  byId("more").hidden = count >= rows.length;
  byId("open").hidden = !rows.length || Math.min(count, rows.length) > MOST_OPENED;
  labelOpener();
}

function follow() {
  const asked = new URLSearchParams(location.hash.slice(1));
  if (asked.has("member") || asked.has("status")) {
    member = asked.get("member");
    for (const id of ["search", "status", "rulebook", "worst"]) byId(id).value = asked.get(id) ?? "";
    choose();
    byId("results").scrollIntoView();
  } else {
    document.querySelector(".clause:target .quote, details:target")?.setAttribute("open", "");
  }
}

for (const id of ["search", "status", "rulebook", "worst"]) byId(id).addEventListener("input", choose);
byId("only").onclick = () => { member = null; choose(); };
byId("more").onclick = () => { shown += 4 * PAGE; draw(); };
byId("open").onclick = () => {
  if (opened.size) opened.clear();
  else rows.slice(0, shown).forEach(row => opened.add(row));
  draw();
};
for (const heading of headings) {
  heading.onclick = () => {
    const name = heading.dataset.column;
    order = { name, sign: order?.name === name ? -order.sign : name in words ? 1 : -1 };
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    choose();
  };
}
body.onclick = ({ target }) => {
  const line = target.closest(".row");
  if (!line || target.closest("a[href]")) return;
  const row = Number(line.dataset.row);
  if (opened.delete(row)) line.nextSibling.remove();
  else {
    opened.add(row);
    drawDetail(line, row);
  }
  line.querySelector("button").setAttribute("aria-expanded", opened.has(row));
  labelOpener();
};
addEventListener("hashchange", follow);
// A link to the place that is already in the address gives no such event.
addEventListener("click", ({ target }) => { if (target.closest("a")?.hash === location.hash) follow(); });

// On paper, the table runs on to its end, and each note is written once below it.
const unfolded = [];
addEventListener("beforeprint", () => {
  const notes = new Map();
  draw(MOST_PRINTED, note => note && (notes.get(note) ?? notes.set(note, notes.size + 1).size));
  byId("notes").replaceChildren();
  for (const note of notes.keys()) add(byId("notes"), "li", note);
  byId("printed").textContent = `Printed: ${byId("shown").textContent}.${notes.size ? " Their notes:" : ""}`;
  unfolded.push(...document.querySelectorAll("details.prints:not([open])"));
  unfolded.forEach(details => { details.open = true; });
});
addEventListener("afterprint", () => {
  unfolded.splice(0).forEach(details => { details.open = false; });
  draw();
});
choose();
follow();
