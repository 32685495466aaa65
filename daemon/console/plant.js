// What this browser knows of the plant.

import { get } from "./api.js";

/** @import { Changes, Plant, Summary } from "./types.js" */

const DEVICES_AT_ONCE = 100;

export const known = {
  /** @type {Plant} */
  plant: {
    id: "",
    epoch: 0,
    takes_commands: false,
    has_alarms: false,
    has_history: false,
    has_uploads: false,
    time_zone: { name: null, offsets: [] },
    buses: [],
    groups: {},
    schedules: [],
    models: [],
    order: [],
  },
  /** @type {Map<string, Summary>} */
  devices: new Map(),
  revision: 0,
  brokerConnected: false,
  configError: "",
  /** The gateway's clock at its last answer. The browser's may be wrong. */
  now: 0,
  /** @type {Changes["alarms"]} */
  alarms: undefined,
};

/**
 * Fetches what has changed. After a restart or a reload, the plant has another epoch. The old
 * plant then stays until the new one is whole, so that no page is empty in between.
 */
export async function catchUp() {
  let { plant, devices, revision } = known;
  for (let pages = 0; ; pages++) {
    /** @type {Changes} */
    const changes = await get(`devices?since=${revision}`);
    if (changes.epoch !== plant.epoch) {
      plant = await get("plant");
      devices = new Map();
      revision = 0;
      continue;
    }
    for (const device of changes.devices) devices.set(device.name, device);
    revision = changes.revision;
    // A busy plant always has more.
    if (changes.more && pages <= plant.order.length / DEVICES_AT_ONCE) continue;
    Object.assign(known, { plant, devices, revision, now: changes.now, alarms: changes.alarms });
    known.brokerConnected = changes.broker_connected;
    known.configError = changes.config_error ?? "";
    return;
  }
}

/** @type {(name: string) => boolean} */
export const isSign = (name) => Boolean(known.devices.get(name)?.width);
