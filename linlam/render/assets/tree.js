const main = document.querySelector("main");
const tree = document.querySelector(".linlam-tree");
// Lengths are in ems.
const ROW = 1.8;
const GAP = 1.1;
// Sizes of type are in pixels.
const [SMALLEST, LEGIBLE, USUAL, LARGEST] = [4, 11, 18, 40];
let size = USUAL;

// The visible nodes, with the widths of their parts. Nothing is moved until all is measured.
function measured(element) {
  const part = (name) => element.querySelector(`:scope > .${name}`);
  const width = (of) => (of ? of.getBoundingClientRect().width / size : 0);
  const [sequent, rule] = [part("sequent"), part("rule")];
  const dots = sequent.open ? null : part("dots");
  const premises = sequent.open ? [...part("premises").children].map(measured) : [];
  const widths = { sequent: width(sequent), rule: width(rule), dots: width(dots) };
  return { sequent, rule, dots, premises, widths };
}

// Sets each premise as close to the last as their outlines allow, and centres the conclusion
// under them. An outline is the [left, right] of each row, measured from that centre.
function outline(node) {
  const { premises, widths } = node;
  let above = node.dots ? [[-widths.dots / 2, widths.dots / 2]] : [];
  for (const premise of premises) {
    const rows = outline(premise);
    const clear = rows.slice(0, above.length).map(([left], row) => above[row][1] + GAP - left);
    premise.offset = Math.max(0, ...clear);
    rows.forEach(([left, right], row) => {
      above[row] = [above[row]?.[0] ?? left + premise.offset, right + premise.offset];
    });
  }
  let span = 0;
  if (premises.length) {
    const left = -premises[0].widths.sequent / 2;
    span = premises.at(-1).offset + premises.at(-1).widths.sequent / 2 - left;
    const centre = left + span / 2;
    for (const premise of premises) premise.offset -= centre;
    above = above.map((edges) => edges.map((edge) => edge - centre));
  }
  node.bar = Math.max(span, widths.sequent);
  return [[-node.bar / 2, node.bar / 2 + widths.rule], ...above];
}

function place(node, centre, top) {
  const put = (element, x, y) => {
    element.style.left = `${x * size}px`;
    element.style.top = `${Math.round(y * size)}px`;
  };
  put(node.sequent, centre - node.widths.sequent / 2, top);
  put(node.rule, centre + node.bar / 2, top);
  node.rule.style.setProperty("--bar", `${node.bar * size}px`);
  if (node.dots) put(node.dots, centre - node.widths.dots / 2, top - ROW);
  for (const premise of node.premises) place(premise, centre + premise.offset, top - ROW);
}

function arrange() {
  tree.style.fontSize = `${size}px`;
  const root = measured(tree.firstElementChild);
  const rows = outline(root);
  const left = Math.min(...rows.map((edges) => edges[0]));
  tree.style.width = `${Math.max(...rows.map((edges) => edges[1])) - left}em`;
  tree.style.height = `${rows.length * ROW}em`;
  place(root, -left, (rows.length - 1) * ROW);
}

// As large as fits the window, unless that is too small to read.
function fit() {
  arrange();
  const room = (main.clientWidth - 56) / tree.offsetWidth;
  size = Math.max(LEGIBLE, Math.min(USUAL, Math.floor(size * room)));
  arrange();
  tree.querySelector(".sequent").scrollIntoView({ block: "end", inline: "center" });
}

// A change moves everything; scrolling keeps one sequent where the reader has it.
function keeping(sequent, change) {
  const before = sequent.getBoundingClientRect();
  change();
  arrange();
  const after = sequent.getBoundingClientRect();
  main.scrollBy((after.left + after.right - before.left - before.right) / 2, after.y - before.y);
}

function zoom(factor) {
  const change = () => (size = Math.max(SMALLEST, Math.min(LARGEST, size * factor)));
  keeping(tree.querySelector(".sequent"), change);
}

function setAll(open) {
  for (const details of tree.querySelectorAll("details")) details.open = open;
  fit();
}

// The sequent in which a hypothesis first stands. A later binder may take its name again.
function origin(hypothesis, selector) {
  let node = hypothesis.closest(".node");
  const below = () => node.parentElement.closest(".node");
  while (below() && !node.firstElementChild.querySelector(`${selector}.new`)) node = below();
  return node;
}

// Marks a hypothesis in every sequent that it reaches, from its binder upwards.
function follow(hypothesis) {
  for (const marked of tree.querySelectorAll(".followed")) marked.classList.remove("followed");
  if (!hypothesis) return;
  const selector = `.hypothesis[data-name="${CSS.escape(hypothesis.dataset.name)}"]`;
  const node = origin(hypothesis, selector);
  for (const other of node.querySelectorAll(selector)) {
    other.classList.toggle("followed", origin(other, selector) === node);
  }
}

tree.onclick = (event) => {
  const details = event.target.closest("summary, .count")?.closest(".node").firstElementChild;
  if (!details) return;
  event.preventDefault();
  keeping(details, () => (details.open = !details.open));
};
tree.onmouseover = (event) => follow(event.target.closest(".hypothesis"));
tree.onmouseleave = () => follow(null);
document.getElementById("unfold").onclick = () => setAll(true);
document.getElementById("fold").onclick = () => setAll(false);
document.getElementById("smaller").onclick = () => zoom(1 / 1.2);
document.getElementById("larger").onclick = () => zoom(1.2);
document.getElementById("terms").onchange = (event) => {
  tree.classList.toggle("bare", !event.target.checked);
  fit();
};
tree.classList.add("placed");
fit();
