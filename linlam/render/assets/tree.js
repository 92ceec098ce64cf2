const conclusion = document.querySelector(".sequent");

function showConclusion() {
  conclusion.querySelector(".prop").scrollIntoView({ block: "center", inline: "center" });
}

function setAll(open) {
  for (const node of document.querySelectorAll("details")) node.open = open;
  showConclusion();
}

// Folding moves everything; scrolling keeps the sequent that was clicked under the pointer.
document.addEventListener("click", (event) => {
  const summary = event.target.closest("summary");
  if (!summary) return;
  event.preventDefault();
  const place = () => summary.querySelector(".prop").getBoundingClientRect();
  const before = place();
  summary.parentElement.open = !summary.parentElement.open;
  const after = place();
  document.querySelector("main").scrollBy(after.x - before.x, after.y - before.y);
});
document.getElementById("unfold").onclick = () => setAll(true);
document.getElementById("fold").onclick = () => setAll(false);
showConclusion();
