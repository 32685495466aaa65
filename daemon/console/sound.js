// An optional chime for alarms that nobody has acknowledged.

import { html, nothing } from "./lit.js";
import { known } from "./plant.js";
import { redraw } from "./redraw.js";

const REMINDER_MS = 30000;
/** So that a chatterer makes no din. */
const SHORTEST_GAP_MS = 3000;
const NOTES_HZ = [880, 660, 880];
const NOTE_SECONDS = 0.18;

/** @type {AudioContext | undefined} while the sound is on */
let audio;
/** @type {number | null} */
let lastAnnounced = null;
let soundedAt = -Infinity;

/** @returns {"off" | "on" | "blocked"} */
function state() {
  if (!audio) return "off";
  return audio.state === "running" ? "on" : "blocked";
}

/** @param {AudioContext} context */
function chime(context) {
  NOTES_HZ.forEach((frequency, index) => {
    const start = context.currentTime + index * NOTE_SECONDS;
    const tone = new OscillatorNode(context, { type: "triangle", frequency });
    const volume = new GainNode(context);
    volume.gain.setValueAtTime(0.5, start);
    volume.gain.exponentialRampToValueAtTime(0.02, start + NOTE_SECONDS);
    tone.connect(volume).connect(context.destination);
    tone.start(start);
    tone.stop(start + NOTE_SECONDS);
  });
  soundedAt = performance.now();
}

function switchOn() {
  audio = new AudioContext();
  audio.onstatechange = redraw;
  return audio;
}

/** @param {"on" | "off"} choice */
function remember(choice) {
  try {
    localStorage.setItem("sound", choice);
  } catch {
    // Where storage is forbidden, the choice lasts as long as the page.
  }
}

function toggle() {
  if (state() === "off") {
    chime(switchOn()); // so that the volume can be set
    remember("on");
  } else if (state() === "on") {
    audio?.close();
    audio = undefined;
    remember("off");
  }
  redraw();
}

export function restoreSound() {
  // A browser lets a page sound only once somebody has used it.
  for (const gesture of ["click", "keyup"]) addEventListener(gesture, () => audio?.resume());
  try {
    if (localStorage.getItem("sound") === "on") switchOn();
  } catch {
    // Nothing was remembered.
  }
}

export function soundIfDue() {
  if (!audio || state() !== "on" || !known.alarms?.unacknowledged) return;
  const { announced } = known.alarms;
  const isNews = announced !== null && (lastAnnounced === null || announced > lastAnnounced);
  if (performance.now() - soundedAt < (isNews ? SHORTEST_GAP_MS : REMINDER_MS)) return;
  lastAnnounced = announced;
  chime(audio);
}

export function drawSoundButton() {
  if (!known.plant.has_alarms) return nothing;
  return html`<button
    name="sound"
    class=${state()}
    aria-pressed=${state() !== "off"}
    @click=${toggle}
  >
    Sound ${state()}
  </button>`;
}

export function drawSoundWarning() {
  if (state() !== "blocked" || !known.plant.has_alarms) return nothing;
  return html`<p id="sound-blocked" role="alert">
    The browser blocks the alarm sound until you click or tap this page.
  </p>`;
}
