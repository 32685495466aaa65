// Requests to the gateway. Their addresses are relative, as a proxy may put it under any path.

const READ_PATIENCE_MS = 4000;
export const LONG_PATIENCE_MS = 60000;

/** The gateway has answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @template T
 * @param {string} method
 * @param {string} path
 * @param {object | undefined} body bytes go as they are, and all else as JSON
 * @param {number} patience in milliseconds
 * @returns {Promise<T>}
 */
export async function request(method, path, body, patience) {
  const response = await fetch(`api/${path}`, {
    method,
    body: body instanceof ArrayBuffer ? body : JSON.stringify(body),
    headers: { "X-Requested-With": "signgate" },
    signal: AbortSignal.timeout(patience),
  });
  if (response.ok) return response.json();
  const { status } = response;
  const answer = await response.json().catch(() => undefined);
  if (answer?.error) throw new Refusal(status, answer.error.message);
  // These are a proxy's words. With a 5xx, it has not heard from the gateway either.
  if (status < 500) throw new Refusal(status, `${status} ${response.statusText}`.trim());
  throw new Error(`status ${status}`);
}

/** @type {<T>(path: string, patience?: number) => Promise<T>} */
export const get = (path, patience = READ_PATIENCE_MS) => request("GET", path, undefined, patience);

/** @type {<T>(path: string, body: object) => Promise<T>} a POST that changes nothing */
export const consult = (path, body) => request("POST", path, body, READ_PATIENCE_MS);

/** @type {<T>(path: string, body?: object) => Promise<T>} */
export const post = (path, body) => request("POST", path, body, LONG_PATIENCE_MS);

/** @type {(values: Record<string, string | number>) => string} without the empty ones */
export const queryOf = (values) =>
  Object.entries(values)
    .filter(([, value]) => value !== "")
    .map(([key, value]) => `${key}=${encodeURIComponent(value)}`)
    .join("&");
