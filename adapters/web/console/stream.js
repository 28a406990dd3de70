// Follows the daemon's server-sent events, and reconnects for ever. Not by EventSource, which cannot send a token.

import { request } from "./api.js";
import { readBoard } from "./board.js";
import { signIn } from "./dialogs/sign-in.js";
import { change, state } from "./store.js";

const SILENCE_MS = 10_000; // The daemon sends its status every few seconds.
const RETRY_MS = 1000;
const COSTS_KEPT = 100;

const RECEIVERS = {
  airport: (airport) => change({ airport }),
  status(status) {
    // While the database is away the last plan stands. Once another daemon leads, ours is out of date.
    const isReplaced = status.role === "standby" && !status.alerts.some(({ kind }) => kind === "storage");
    if (isReplaced) change({ board: null, alternatives: null, selected: null, preview: null, move: null });
    change({ status, connection: "live", receivedAt: performance.now() });
  },
  board(board) {
    const costs = [...state.costs].filter(([revision]) => revision < board.revision).slice(-COSTS_KEPT);
    change({ board: readBoard(board), costs: new Map([...costs, [board.revision, board.cost]]) });
  },
  alternatives: (alternatives) => change({ alternatives }),
};

export async function follow() {
  for (;;) {
    const failure = await listen().catch((error) => error);
    if (failure?.status === 401) {
      change({ connection: "locked" });
      await signIn();
    } else {
      if (state.connection !== "lost") change({ connection: "lost" });
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

async function listen() {
  const line = new AbortController();
  let watchdog = setTimeout(() => line.abort(), SILENCE_MS);
  try {
    const response = await request("stream", { signal: line.signal });
    for await (const [name, data] of events(response.body)) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => line.abort(), SILENCE_MS);
      RECEIVERS[name]?.(JSON.parse(data));
    }
  } finally {
    clearTimeout(watchdog);
    line.abort();
  }
}

async function* events(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (unfinished + chunk.value).split("\n\n");
    unfinished = blocks.pop();
    for (const block of blocks) yield block.match(/^event: (\w+)\ndata: (.*)$/s)?.slice(1) ?? [];
  }
}
