// Asks the daemon for a screen's data, for ever. Not by a stream: a browser allows only six to one host, and one
// computer may drive more screens than that.

const PERIOD_MS = 1500;
const TIMEOUT_MS = 5000;
const LOST_MS = 8000;
const FORGET_MS = 15 * 60_000; // By then the flights on the belts are others.

/** The daemon's times are the airport's, whatever the browser's zone is. */
export const clock = (iso) => iso.slice(11, 16);

/** The token stands after the `#` of the address, which is sent to no server and survives a reboot. */
function headers() {
  const token = location.hash.match(/^#token=(.+)/)?.[1];
  return token ? { Authorization: `Bearer ${decodeURIComponent(token.replace(/%(?![0-9a-f]{2})/gi, "%25"))}` } : {};
}

/** Calls `draw` with `{data, lost, stale, refusal}` after each answer, each second, and when the screen is turned. */
export async function follow(source, draw) {
  let [data, refusal, heardAt] = [null, null, Date.now()];

  function redraw() {
    const silence = Math.abs(Date.now() - heardAt); // not performance.now(), which stands still while a phone sleeps
    const lost = silence > LOST_MS;
    draw({ data: silence > FORGET_MS ? null : data, lost, stale: lost || Boolean(data?.stale), refusal });
  }

  setInterval(redraw, 1000);
  addEventListener("resize", redraw);
  document.addEventListener("visibilitychange", redraw);
  for (;;) {
    try {
      const options = { headers: headers(), signal: AbortSignal.timeout(TIMEOUT_MS) };
      const response = await fetch(`../api/screens/${source}`, options);
      const answer = await response.json();
      if (response.ok) [data, refusal, heardAt] = [answer, null, Date.now()];
      else if (response.status === 401) [data, refusal] = [null, `This screen is not set up: ${answer.error}.`];
    } catch {
      // The silence shows by itself.
    }
    setTimeout(redraw); // A fault in a view must not end the loop.
    await new Promise((resolve) => setTimeout(resolve, PERIOD_MS));
  }
}
