const byId = (id) => document.getElementById(id);
const { states, stopped } = JSON.parse(byId("reduction").textContent);
const EARLIER_SHOWN = 50;
const branching = states.some((state) => state.next.length > 1);
const path = [0];
// The branch last taken at each measurement, so that Next undoes Back.
const chosen = new Map();

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// A state's term was escaped when the page was written.
function term(state) {
  return Object.assign(element("span"), { className: "linlam-math", innerHTML: state.term });
}

function probability({ text, value }) {
  return value === null ? text : `${text} (${Number((100 * value).toPrecision(3))}%)`;
}

function ruleOf({ rule, probability: weight }) {
  return weight ? `${rule}, with probability ${probability(weight)}` : rule;
}

function onward() {
  const at = path.at(-1);
  return states[at].next.length === 1 ? states[at].next[0] : chosen.get(at);
}

function earlier(at, index) {
  const row = element("li", term(states[at]), element("small", ruleOf(states[path[index + 1]])));
  row.onclick = () => backTo(index + 1);
  return row;
}

function branch(at, index) {
  const weight = states[at].probability;
  const button = element("button", `${index + 1}. ${ruleOf(states[at])}`);
  if (weight.value !== null) {
    const bar = button.appendChild(element("span"));
    bar.className = "bar";
    bar.style.setProperty("--share", `${100 * weight.value}%`);
  }
  button.append(term(states[at]));
  button.onclick = () => go(at);
  return button;
}

function describe(state) {
  if (state.cut) return `Stopped here: ${stopped}.`;
  if (state.next.length > 1) return "A measurement: choose an outcome.";
  if (state.next.length === 1) return `Next rule: ${ruleOf(states[state.next[0]])}`;
  if (state.chance) return `An outcome, reached this way with probability ${probability(state.chance)}.`;
  return "Normal form.";
}

function draw() {
  const state = states[path.at(-1)];
  const first = Math.max(0, path.length - 1 - EARLIER_SHOWN);
  byId("history").replaceChildren(...path.slice(first, -1).map((at, k) => earlier(at, first + k)));
  byId("term").replaceChildren(term(state));
  byId("term").classList.toggle("final", !state.next.length && !state.cut);
  byId("status").textContent = describe(state);
  byId("branches").replaceChildren(...(state.next.length > 1 ? state.next.map(branch) : []));
  const total = branching ? "" : ` of ${states.length - 1}`;
  byId("count").textContent = `Step ${path.length - 1}${total}`;
  byId("start").disabled = byId("back").disabled = path.length === 1;
  byId("next").disabled = byId("end").disabled = onward() === undefined;
  const main = document.querySelector("main");
  main.scrollTop = main.scrollHeight;
}

function go(at) {
  if (at === undefined) return;
  chosen.set(path.at(-1), at);
  path.push(at);
  draw();
}

function backTo(length) {
  path.length = Math.max(1, length);
  draw();
}

const actions = {
  start: () => backTo(1),
  back: () => backTo(path.length - 1),
  next: () => go(onward()),
  end: () => {
    while (onward() !== undefined) path.push(onward());
    draw();
  },
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const action = { Home: "start", ArrowLeft: "back", ArrowRight: "next", End: "end" }[event.key];
  if (action) actions[action]();
  else if (event.key === "1" || event.key === "2") byId("branches").children[event.key - 1]?.click();
  else return;
  event.preventDefault();
});
draw();
