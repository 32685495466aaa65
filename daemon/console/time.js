// Times in the gateway's zone, whatever the browser's, and durations.

import { known } from "./plant.js";

/** @param {number} at */
function offsetAt(at) {
  const { offsets } = known.plant.time_zone;
  const begun = offsets.filter((offset) => offset.from <= at);
  return begun.at(-1) ?? offsets[0] ?? { seconds: 0, name: "UTC" };
}

/** @type {(at: number) => string} as in 2027-01-02T06:00:00.000Z, but on the plant's clocks */
const stampOf = (at) => new Date(at + 1000 * offsetAt(at).seconds).toISOString();

/** @type {(at: number) => string} */
export const dateOf = (at) => stampOf(at).slice(0, 10);

/** @type {(at: number) => string} */
export const minuteOf = (at) => stampOf(at).slice(11, 16);

/** @type {(at: number) => string} */
export const timeOf = (at) => stampOf(at).slice(11, 19);

/** @type {(at: number) => string} */
export const exactTimeOf = (at) => stampOf(at).slice(11, 23);

/** @type {(at: number) => string} */
export const dateAndMinuteOf = (at) => `${dateOf(at)} ${minuteOf(at)}`;

/** @type {(at: number) => string} */
export const dateAndTimeOf = (at) => `${dateOf(at)} ${timeOf(at)}`;

/** @type {(at: number) => string} with the date, unless it is today */
export const momentOf = (at) => (dateOf(at) === dateOf(known.now) ? timeOf(at) : dateAndTimeOf(at));

/** @type {(date: string) => string} */
export function dayAfter(date) {
  const day = new Date(date);
  day.setUTCDate(day.getUTCDate() + 1);
  return day.toISOString().slice(0, 10);
}

/** @type {() => string} */
export const zoneName = () => known.plant.time_zone.name ?? offsetAt(known.now).name;

/** @type {(seconds: number | null | undefined) => string} as in "7 h 40 min" */
export function durationOf(seconds) {
  if (seconds === null || seconds === undefined) return "–";
  const whole = Math.max(0, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return whole % 60 ? `${minutes} min ${whole % 60} s` : `${minutes} min`;
  const hours = Math.floor(minutes / 60);
  return minutes % 60 ? `${hours} h ${minutes % 60} min` : `${hours} h`;
}

/** @type {(milliseconds: number | null) => string} */
export const ageOf = (milliseconds) =>
  durationOf(milliseconds === null ? null : Math.floor(milliseconds / 1000));
