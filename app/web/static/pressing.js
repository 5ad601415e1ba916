// A button that is replaced or moved between its press and its release gets no click.
// So whatever redraws the page waits until no button is held.

let held = null;

function press({ target }) {
  if (held || !target.closest("button")) return;
  held = {};
  held.over = new Promise((resolve) => (held.end = resolve));
}

function release() {
  // The click comes before the next task.
  if (held) setTimeout(held.end);
  held = null;
}

export async function released() {
  while (held) await held.over;
}

addEventListener("pointerdown", (event) => event.button === 0 && press(event));
addEventListener("keydown", (event) => event.key === " " && press(event));
for (const type of ["pointerup", "pointercancel", "keyup", "contextmenu", "blur"]) addEventListener(type, release);
