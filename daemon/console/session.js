// Who is signed in, and what they may do.

import { get, LONG_PATIENCE_MS, post, request } from "./api.js";

/** @import { Session } from "./types.js" */

const ROLES = ["viewer", "operator", "engineer"];
const CHECK_MS = 2000;

/** @type {Session | undefined} unknown until the gateway has answered */
export let session;
/** Whose session has ended elsewhere, if one has. */
export let endedFor = "";
let checkedAt = -Infinity;

/** @type {(role: string) => boolean} */
export const hasRole = (role) => ROLES.indexOf(session?.role ?? "") >= ROLES.indexOf(role);

export const canSignIn = () => Boolean(session?.ways.password || session?.ways.token);

export function doubtSession() {
  checkedAt = -Infinity;
}

/** A session may end elsewhere: in another tab, or when its user is removed. */
export async function checkSession() {
  if (performance.now() - checkedAt < CHECK_MS) return;
  const before = session;
  /** @type {Session} */
  const answer = await get("session");
  if (session !== before) return; // somebody has signed in meanwhile
  if (before?.user && !answer.user) endedFor = before.user;
  session = answer;
  checkedAt = performance.now();
}

/** @param {Record<string, unknown>} proof a user and a password, or the token */
export async function signIn(proof) {
  session = await post("session", proof);
  endedFor = "";
}

export async function signOut() {
  await request("DELETE", "session", undefined, LONG_PATIENCE_MS);
  session = await get("session");
  endedFor = "";
}
