// Rule text reaches the page only through textContent.
const box = document.getElementById("search");
const found = document.getElementById("found");
const content = document.getElementById("content");
const MOST_SHOWN = 100;
const fold = (text) => text.toLowerCase().replace(/[_\s]+/g, " ");
const entries = ENTRIES.map(([name, title, href, text, more]) => (
  { name, title, href, text, fields: [name, title, text, more].map(fold) }
));

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// A word counts for more in a name than in a title, and for more there than in the text.
function rank(entry, query) {
  const places = query.split(" ").map((word) => entry.fields.findIndex((field) => field.includes(word)));
  if (places.includes(-1)) return Infinity;
  const isNamed = entry.fields[0] === query || entry.fields[0].endsWith(`:${query}`);
  return isNamed ? -1 : places.reduce((sum, place) => sum + place, 0);
}

function search() {
  const query = fold(box.value).trim();
  found.hidden = !query;
  content.hidden = Boolean(query);
  if (!query) return;
  const hits = entries.map((entry) => [rank(entry, query), entry]).filter(([order]) => order < Infinity);
  hits.sort(([first], [second]) => first - second);
  const links = hits.slice(0, MOST_SHOWN).map(([, { name, title, href, text }]) => Object.assign(
    element("a", "card", element("span", "number", name), element("strong", "", title), element("span", "quiet", text)),
    { href },
  ));
  const shown = hits.length > MOST_SHOWN ? `, the first ${MOST_SHOWN} shown` : "";
  found.replaceChildren(element("h1", "", `${hits.length || "Nothing"} found${shown}`), ...links);
  scrollTo(0, 0);
}

function clear() {
  box.value = "";
  search();
}

box.addEventListener("input", search);
box.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !found.hidden) found.querySelector("a")?.click();
});
document.addEventListener("click", (event) => {
  if (event.target.closest("a")) clear();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") clear();
  if (event.key === "/" && event.target !== box) {
    event.preventDefault();
    box.focus();
  }
});
