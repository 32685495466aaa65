// A slow question to the gateway, asked beside the regular refresh and one at a time.

import { Refusal } from "./api.js";
import { redraw, refreshSoon } from "./redraw.js";
import { sentenceOf } from "./words.js";

const RETRY_MS = 3000;

/** @template T */
export class Inquiry {
  /** @type {T | undefined} the last answer, which may be to an earlier question */
  answer;
  problem = "";
  /** @type {string | undefined} */
  #answered;
  #answeredAt = 0;
  #wanted = "";
  #isAsking = false;

  /** Whether the answer, or the problem, is about what was last asked for. */
  get isCurrent() {
    return this.#answered === this.#wanted;
  }

  /** Has the next `keep` ask again. */
  expire() {
    this.#answered = undefined;
  }

  /**
   * Asks, unless it has an answer to this question that is young enough.
   * @param {string} question
   * @param {() => Promise<T>} ask
   * @param {number} lifetime in milliseconds
   */
  async keep(question, ask, lifetime) {
    this.#wanted = question;
    const age = performance.now() - this.#answeredAt;
    const limit = this.problem ? Math.min(lifetime, RETRY_MS) : lifetime;
    if (this.#isAsking || (this.isCurrent && age < limit)) return;
    this.#isAsking = true;
    try {
      this.answer = await ask();
      this.problem = "";
    } catch (error) {
      const isRefused = error instanceof Refusal;
      if (isRefused || !this.isCurrent) this.answer = undefined;
      this.problem = isRefused ? sentenceOf(error.message) : "The gateway did not answer.";
    }
    this.#isAsking = false;
    this.#answered = question;
    this.#answeredAt = performance.now();
    if (this.isCurrent) redraw();
    else refreshSoon();
  }
}
