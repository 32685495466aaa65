// The API's JSON, for the type checker. docs/reference/http.md describes it.

export interface Strip {
  x: number;
  y: number;
  scroll: boolean;
  rightwards: boolean;
  rows: string[];
}
export interface Page {
  name: string;
  hold_ms: number;
  strips: Strip[] | null;
}
export interface Face {
  width: number;
  height: number;
  scroll_ms: number;
  flash_ms: number;
  pages: Page[];
}
export interface Preview {
  face: Face;
  text: string;
  bytes: number;
  limit: number;
  losses: string[];
  hides?: { name: string; active: boolean }[];
}
export interface TypePage {
  edition: number;
  lines: {
    align: string;
    spans: { text: string; color: string; flash: boolean; size: number }[];
  }[];
  position: string;
  unverified: string[];
}

export interface Screen {
  page?: TypePage;
  face: Face;
  text: string;
  offline: boolean;
  assumed: boolean;
  unverified: string[];
}
export interface Notice {
  name: string;
  text: string;
  markup: string;
  priority: string;
  from: number | null;
  until: number | null;
  schedule: string | null;
  active: boolean;
  signs: string[];
}

export interface Point {
  name: string;
  address: string;
  writable: boolean;
  value: string | null;
}
export interface Summary {
  name: string;
  description: string;
  model: string;
  bus: string;
  availability: string;
  revision: number;
  width?: number;
  height?: number;
  text?: string | null;
  evidence?: string;
  priority?: string;
  alarm?: boolean;
  notice?: boolean;
  points?: Point[];
}
export interface Changes {
  epoch: number;
  revision: number;
  more: boolean;
  broker_connected: boolean;
  config_error: string | null;
  now: number;
  alarms?: { active: number; unacknowledged: number; announced: number | null };
  devices: Summary[];
}

export interface Failure {
  code: string;
  message: string;
  at: number;
}
export interface Result {
  device: string;
  command: string;
  status: string;
  at: number;
  error?: Failure;
  data?: { changed?: number; still_active?: number; stored?: boolean; reason?: string };
}
export interface Part {
  text: string;
  truth?: boolean | null;
  verified?: boolean;
  value?: string;
  age_ms?: number | null;
  remark?: string;
  delay?: { turns: boolean; left_ms: number };
  parts?: Part[];
}
export interface Detail extends Summary {
  address: number | string;
  points: Point[];
  messages: {
    name: string;
    priority: string;
    state: string;
    reason: string;
    unverified?: boolean;
    true_on?: string[];
    why?: Part;
    text: string | null;
  }[];
  variables: {
    name: string;
    text: string;
    quality: string;
    source: string;
    age_ms: number | null;
    inputs: { name: string; text: string }[];
  }[];
  results: Result[];
  errors: Failure[];
}
export interface Frame {
  number: number;
  at: number;
  device: string;
  kind: string;
  meaning: string;
  text: string;
  hex: string;
}

export interface Bus {
  name: string;
  port: string;
  line: string;
  up: boolean;
  trouble: string;
  devices: number;
  frames: number;
  retries: number;
  timeouts: number;
}
export interface BusDetail extends Bus {
  history: { interval_ms: number; load: number[]; retries: number[]; timeouts: number[] };
}
export interface Plant {
  id: string;
  epoch: number;
  takes_commands: boolean;
  has_alarms: boolean;
  has_history: boolean;
  has_uploads: boolean;
  time_zone: { name: string | null; offsets: { from: number; seconds: number; name: string }[] };
  buses: Bus[];
  groups: Record<string, string[]>;
  schedules: string[];
  models: string[];
  order: string[];
}

export interface Session {
  user: string | null;
  role: string | null;
  via: string | null;
  ways: { password: boolean; token: boolean };
}

/** A shelf whose alarm is not active has only the first five. */
export interface Alarm {
  id: string;
  state: string;
  shelved: boolean;
  shelved_until?: number;
  by?: string;
  occurrence?: string;
  text?: string;
  priority?: string;
  zones?: string[];
  since?: number;
  acknowledged?: boolean;
  first_out?: boolean;
  escalated?: boolean;
  latched?: boolean;
  unverified?: boolean;
}
export interface AlarmPage {
  alarms: Alarm[];
  matching: number;
  offset: number;
  counts: Record<string, number>;
  total: number;
  priorities: Record<string, number>;
  zones: { name: string; count: number }[];
  unverified: string[];
}

export interface HistoryEvent {
  at: number;
  event: string;
  name?: string;
  device?: string;
  text?: string;
  detail?: string;
  seconds?: number;
  by?: string;
  zone?: string;
}
export interface Period {
  label: string;
  since: number;
  until: number | null;
}
export interface Fault {
  name: string;
  text: string;
  priority: string;
  times: number;
  seconds: number;
  most_in_a_minute: number;
}
export interface Report {
  since: number;
  until: number;
  raised: number;
  seconds: number;
  distinct: number;
  most_frequent: Fault[];
  longest: Fault[];
  chatterers: Fault[];
  over_time: { step_ms: number; starts: number[]; counts: number[] };
  answers: {
    priority: string;
    answered: number;
    unanswered: number;
    median_seconds: number | null;
    p90_seconds: number | null;
    longest_seconds: number | null;
  }[];
  offline: { device: string; times: number; seconds: number }[];
  stops: { from: number; until: number; was_clean: boolean }[];
  emergencies: {
    name: string;
    text: string;
    at: number;
    signs: { device: string; event: string; at: number; detail: string; seconds?: number }[];
  }[];
  caveats: string[];
}

export interface Tables {
  tables: { name: string; file: string | null; rows: number; upload: boolean }[];
  largest_upload: number;
}
export type TableRow = Record<string, string>;
export interface TableCheck {
  version: string;
  errors: string[];
  warnings: string[];
  rows: number;
  added: { count: number; rows: TableRow[] };
  removed: { count: number; rows: TableRow[] };
  changed: { count: number; rows: { before: TableRow; after: TableRow }[] };
}

/** One of the console's pages. It lasts until the address changes, also through a reload. */
export interface View {
  title: string;
  /** What it looks like now. This must work before the first refresh too. */
  draw(): unknown;
  /** What it keeps in sight at the window's foot. */
  drawFoot?(): unknown;
  /** Called twice a second, unless `refreshMs` says otherwise. */
  refresh(): Promise<void>;
  refreshMs?: number;
}
