// Small turns of phrase.

/** @type {(number: number) => string} */
export const figureOf = (number) => number.toLocaleString("en-GB");

/** @type {(count: number, noun: string) => string} as in "1 sign" and "2 signs" */
export const counted = (count, noun) => `${figureOf(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(names: string[], most?: number) => string} */
export function few(names, most = 5) {
  const named = names.slice(0, most).join(", ");
  return names.length > most ? `${named} and ${names.length - most} more` : named;
}

/** @type {(text: string) => string} */
export const oneLine = (text) => text.replaceAll("\n", " / ");

/** @type {(text: string) => string} */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(message: string) => string} the gateway's messages come without capital or full stop */
export const sentenceOf = (message) => capitalised(message).replace(/\.?$/, ".");

/** @type {(...facts: unknown[]) => string} those that are there */
export const dotted = (...facts) => facts.filter(Boolean).join(" · ");
