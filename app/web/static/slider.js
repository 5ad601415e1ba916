// The slider shows drawings that the server has made. Nothing is computed here.
import { Channel } from "./server.js";

const FRAME_MS = 50;
const [slider, play, back, frame, drawing, note] = ["slider", "play", "back", "frame", "drawing", "travel-note"]
  .map((id) => document.getElementById(id));
let motion = null;
let playing = null;

const channel = new Channel("motion", {
  done(reply) {
    motion = reply;
    slider.max = reply.frames.length - 1;
    slider.disabled = play.disabled = false;
    rest();
  },
  failed: (message) => (note.textContent = message),
});

function show() {
  const reading = motion.readings[slider.value];
  frame.innerHTML = motion.frames[slider.value];
  slider.setAttribute("aria-valuetext", reading);
  note.textContent = `Moved to ${reading}. The verdicts are for the input as typed.`;
  frame.hidden = back.disabled = false;
  drawing.hidden = true;
}

function pause() {
  clearInterval(playing);
  playing = null;
  play.textContent = "Play";
}

function rest() {
  pause();
  frame.hidden = back.disabled = true;
  drawing.hidden = false;
  note.textContent = "";
  slider.removeAttribute("aria-valuetext");
  if (motion) slider.value = motion.start;
}

function start() {
  let way = 1;
  play.textContent = "Pause";
  playing = setInterval(() => {
    const count = motion.frames.length;
    const step = slider.valueAsNumber;
    if (!motion.repeats && !motion.frames[step + way]) way = -way;
    slider.value = (step + way + count) % count;
    show();
  }, FRAME_MS);
}

export function forgetMotion() {
  channel.cancel();
  motion = null;
  slider.disabled = play.disabled = true;
  rest();
}

export const fetchMotion = (body) => channel.ask(body);

slider.addEventListener("input", () => (pause(), show()));
play.addEventListener("click", () => (playing ? pause() : start()));
back.addEventListener("click", () => (rest(), slider.focus()));
