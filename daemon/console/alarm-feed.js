// Keeps one page of the gateway's alarms in a list that holds still.

import { consult, get, queryOf } from "./api.js";
import { known } from "./plant.js";
import { SteadyList } from "./steady.js";

/** @import { Alarm, AlarmPage } from "./types.js" */

export const PAGE_SIZE = 50;
const MOST_LOOKED_UP = 500;

export class AlarmFeed {
  /** @type {SteadyList<Alarm>} */
  list = new SteadyList((alarm) => alarm.id);
  /** @type {AlarmPage | undefined} */
  page;
  /** @type {Alarm[]} those that came while the rows were held, newest first */
  arrivals = [];
  /** @type {string | undefined} the query that the rows answer */
  listed;
  #arrangedAt = 0;

  /** Whether the rows differ from what the gateway would list now. */
  get isBehind() {
    const rows = this.list.rows.map((row) => row.key);
    return String(rows) !== String(this.page?.alarms.map((alarm) => alarm.id) ?? []);
  }

  /** Has the next refresh put the rows in order, held or not. */
  release() {
    this.listed = undefined;
  }

  /** @param {AlarmPage} page @returns {Promise<Alarm[]>} the rows that it no longer has */
  async #lookUpOthers(page) {
    const onPage = new Set(page.alarms.map((alarm) => alarm.id));
    const ids = this.list.rows.map((row) => row.key).filter((id) => !onPage.has(id));
    if (ids.length === 0) return [];
    /** @type {{alarms: Alarm[]}} */
    const { alarms } = await consult("alarms/lookup", { ids: ids.slice(0, MOST_LOOKED_UP) });
    return alarms;
  }

  /** They may belong on any page, and under any filter. @returns {Promise<Alarm[]>} */
  async #findArrivals() {
    if ((known.alarms?.announced ?? 0) <= this.#arrangedAt) return [];
    const newest = { state: "unacknowledged", sort: "since", descending: "true", limit: PAGE_SIZE };
    /** @type {AlarmPage} */
    const { alarms } = await get(`alarms/page?${queryOf(newest)}`);
    return this.list.unlisted(alarms).filter((alarm) => (alarm.since ?? 0) > this.#arrangedAt);
  }

  /** @param {string} query */
  async refresh(query) {
    /** @type {AlarmPage} */
    const page = await get(`alarms/page?${query}`);
    const isSameQuery = query === this.listed;
    const others = isSameQuery ? await this.#lookUpOthers(page) : [];
    const arrivals = isSameQuery && this.list.isHeld ? await this.#findArrivals() : [];
    // Nothing waits from here on, so the rows are drawn before any click can be taken.
    this.page = page;
    if (isSameQuery) {
      this.list.update([...page.alarms, ...others].map((alarm) => this.#withOldWords(alarm)));
      this.arrivals = arrivals;
      if (this.list.isHeld) return;
      this.list.catchUp(page.alarms);
    } else {
      this.list.replace(page.alarms);
      this.listed = query;
    }
    this.arrivals = [];
    this.#arrangedAt = known.now;
  }

  /** A shelf has no text while its alarm is clear, but its row must keep its height.
   * @param {Alarm} alarm */
  #withOldWords(alarm) {
    const { text, priority, zones } =
      this.list.rows.find((row) => row.key === alarm.id)?.item ?? {};
    return { text, priority, zones, ...alarm };
  }
}
