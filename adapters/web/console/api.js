// Requests to the daemon. The token goes in a header and never in a cookie, which rules out cross-site request forgery.

const TOKEN = "dispatcher-token";
const TIMEOUT_MS = 15_000;

class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export const rememberToken = (token) => sessionStorage.setItem(TOKEN, token);

export async function request(path, options = {}) {
  const token = sessionStorage.getItem(TOKEN);
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(`api/${path}`, { signal: AbortSignal.timeout(TIMEOUT_MS), ...options, headers }).catch(
    () => {
      throw new Error("The dispatcher does not answer.");
    },
  );
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({}));
  throw new Refusal(reply.error ?? `The dispatcher answered with status ${response.status}.`, response.status);
}

export const get = async (path) => (await request(path)).json();

/** Resolves once the command is stored and applied. A repeat carries the same id, so it cannot act twice. */
export async function send(command) {
  const body = JSON.stringify({ ...command, request_id: newRequestId() });
  const post = () => request("commands", { method: "POST", headers: { "Content-Type": "application/json" }, body });
  await post().catch((error) => (error instanceof Refusal ? Promise.reject(error) : post()));
}

// Not crypto.randomUUID, which a page served over plain HTTP lacks.
function newRequestId() {
  return `console-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
}
