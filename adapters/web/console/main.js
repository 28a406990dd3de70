import { showFinished } from "./dialogs/finish.js";
import { showHistory } from "./dialogs/history.js";
import { showLearning } from "./dialogs/learning.js";
import { dropUnusedExplanations } from "./explanation.js";
import { drawAlternatives } from "./panels/alternatives.js";
import { drawFlight } from "./panels/flight.js";
import { drawHeader } from "./panels/header.js";
import { drawSearch } from "./panels/search.js";
import { drawToolbar } from "./panels/toolbar.js";
import { drawWarnings } from "./panels/warnings.js";
import { bindShortcuts, showHelp } from "./shortcuts.js";
import { addView, change } from "./store.js";
import { follow } from "./stream.js";
import { bindKeys } from "./timeline/keys.js";
import { bindPointer } from "./timeline/pointer.js";
import { drawTimeline } from "./timeline/timeline.js";
import { drawToast } from "./toast.js";

const TICK_MS = 1000;
const timeline = document.getElementById("timeline");

[
  dropUnusedExplanations,
  drawHeader,
  drawSearch,
  drawToolbar,
  drawAlternatives,
  drawFlight,
  drawWarnings,
  drawTimeline,
  drawToast,
].forEach(addView);

bindPointer(timeline);
bindKeys(timeline);
bindShortcuts();
document.getElementById("show-learning").onclick = showLearning;
document.getElementById("show-finished").onclick = showFinished;
document.getElementById("show-history").onclick = showHistory;
document.getElementById("show-help").onclick = showHelp;
new ResizeObserver(() => change()).observe(timeline);
setInterval(() => change(), TICK_MS);
follow();
