// Every sign of the plant at a glance.

import { ask, known } from "./api.js";
import { box, fill, link, make, span } from "./dom.js";
import { Matrix, trustBadge } from "./face.js";

/** @import { Face, Summary, View } from "./types.js" */

/** It outlasts the view, which a reload of the plant replaces. */
const choice = { search: "", place: "", filter: "All" };

const FACES_AT_ONCE = 40;
const CLOCK_REFRESH_MS = 10000;

/** @type {Record<string, (device: Summary) => boolean>} */
const FILTERS = {
  All: () => true,
  Alarms: (device) => (device.priority ?? "low") !== "low",
  Unconfirmed: (device) => device.evidence === "sent" || device.evidence === "pending",
  Offline: (device) => device.availability === "offline",
};

class Card {
  #top = box("row");
  #bottom = box("row quiet");
  #readings = make("dl", { className: "readings" });
  #revision = 0;
  #faceRevision = 0;
  #faceAt = 0;

  /** @param {Summary} device */
  constructor(device) {
    this.name = device.name;
    this.matrix = device.width ? new Matrix() : undefined;
    this.element = make(
      "a",
      { href: link("device", device.name) },
      this.#top,
      this.matrix?.element ?? this.#readings,
      this.#bottom,
    );
    this.element.dataset.device = device.name;
  }

  /** @param {Summary} device */
  update(device) {
    if (device.revision === this.#revision) return;
    this.#revision = device.revision;
    this.element.className = `card ${device.priority ?? ""}`;
    this.element.classList.toggle("wide", (device.width ?? 0) > 160);
    this.matrix?.describe(device);
    fill(this.#top, make("strong", {}, device.description || device.name), trustBadge(device));
    const facts = [device.description && device.name, device.model, device.bus].filter(Boolean);
    fill(
      this.#bottom,
      span("", facts.join(" · ")),
      device.width ? `${device.width}×${device.height}` : "",
    );
    fill(
      this.#readings,
      ...(device.points ?? []).map((point) =>
        box("", make("dt", {}, point.name), make("dd", {}, point.value ?? "--")),
      ),
    );
  }

  get needsFace() {
    return (
      Boolean(this.matrix?.isInSight) &&
      (this.#faceRevision !== this.#revision || Date.now() - this.#faceAt > CLOCK_REFRESH_MS)
    );
  }

  /** @param {Face} face */
  showFace(face) {
    this.#faceRevision = this.#revision;
    this.#faceAt = Date.now();
    this.matrix?.show(face);
  }

  /** A picture that was left behind must not pass for the present one when it comes into sight. */
  dropOldFace() {
    if (this.#faceRevision !== this.#revision && !this.matrix?.isInSight)
      this.matrix?.show(undefined);
  }
}

/** @returns {View} */
export function wallView() {
  /** @type {Map<string, Card>} */
  const cards = new Map();
  const wall = box("wall");
  const nothing = box("quiet", "No device matches.");
  const search = make("input", {
    type: "search",
    value: choice.search,
    placeholder: "Search name, model or text",
    ariaLabel: "Search",
    oninput: arrange,
  });
  const places = [
    ...known.plant.buses.map((bus) => `bus ${bus.name}`),
    ...Object.keys(known.plant.groups).map((group) => `group ${group}`),
  ];
  const place = make(
    "select",
    { ariaLabel: "Bus or group", onchange: arrange },
    new Option("Whole plant", ""),
    ...places.map((name) => new Option(name, name, false, name === choice.place)),
  );
  let { filter } = choice;
  const buttons = Object.keys(FILTERS).map((name) =>
    make("button", {
      name,
      onclick: () => {
        filter = name;
        arrange();
      },
    }),
  );

  /** @param {Summary} device */
  function matches(device) {
    const [kind, name] = place.value.split(" ");
    const words = [device.name, device.description, device.model, device.bus, device.text]
      .join(" ")
      .toLowerCase();
    return (
      search.value
        .toLowerCase()
        .split(" ")
        .every((word) => words.includes(word)) &&
      (!kind ||
        (kind === "bus" ? device.bus === name : known.plant.groups[name].includes(device.name)))
    );
  }

  function arrange() {
    Object.assign(choice, { search: search.value, place: place.value, filter });
    const devices = known.plant.order.flatMap((name) => known.devices.get(name) ?? []);
    if (devices.length !== cards.size) {
      for (const device of devices)
        cards.set(device.name, cards.get(device.name) ?? new Card(device));
      wall.replaceChildren(...devices.flatMap((device) => cards.get(device.name)?.element ?? []));
    }
    const found = new Set(devices.filter(matches));
    for (const device of devices) {
      const card = /** @type {Card} */ (cards.get(device.name));
      card.update(device);
      card.dropOldFace();
      card.element.hidden = !found.has(device) || !FILTERS[filter](device);
    }
    for (const button of buttons) {
      button.ariaPressed = String(button.name === filter);
      fill(
        button,
        `${button.name} `,
        span("quiet", String([...found].filter(FILTERS[button.name]).length)),
      );
    }
    nothing.hidden = [...found].some(FILTERS[filter]);
  }

  async function refresh() {
    arrange();
    const due = [...cards.values()].filter((card) => card.needsFace);
    while (due.length > 0) {
      const batch = due.splice(0, FACES_AT_ONCE);
      /** @type {Record<string, Face>} */
      const faces = await ask(
        `faces?devices=${batch.map((card) => encodeURIComponent(card.name)).join(",")}`,
      );
      for (const card of batch) card.showFace(faces[card.name]);
    }
  }

  return { element: box("", box("bar", search, ...buttons, place), wall, nothing), refresh };
}
