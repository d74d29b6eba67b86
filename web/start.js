// Loads the program and starts its window, or says why it cannot.
// This is no module, so that it also runs, and explains, where the page is opened as a file.
"use strict";

const folder = document.currentScript.src;
const canvas = document.getElementById("window");
const cover = document.getElementById("cover");

function say(text) {
  document.getElementById("message").textContent = text;
  cover.hidden = false;
}

function obstacle() {
  if (location.protocol === "file:") {
    return "This page has to come from a web server. Run “python3 -m http.server” in its folder, " +
      "and open http://localhost:8000.";
  }
  if (!window.WebAssembly || !window.DecompressionStream) {
    return "This browser is too old for ledbench, or has WebAssembly switched off. " +
      "Use a newer one, or the desktop program.";
  }
  if (!["webgl2", "webgl"].some((kind) => document.createElement("canvas").getContext(kind))) {
    return "ledbench draws with WebGL, which this browser lacks or has switched off. Turn on " +
      "graphics acceleration in its settings, or use another browser or the desktop program.";
  }
  return null;
}

// The program is stored gzipped, so that it is small on a server that does not compress.
async function fetchProgram() {
  const response = await fetch(new URL("ledbench.wasm.gz", folder));
  if (!response.ok) {
    throw new Error(`the server answered ${response.status} for ${response.url}`);
  }
  const program = await response.blob();
  // Some servers have the browser unpack it.
  const [firstByte] = new Uint8Array(await program.slice(0, 1).arrayBuffer());
  const isGzip = firstByte === 0x1f;
  const stream = program.stream();
  return new Response(isGzip ? stream.pipeThrough(new DecompressionStream("gzip")) : stream)
    .arrayBuffer();
}

// These are the window's shortcuts, which the browser would act on too.
function keepShortcut(event) {
  const hasCommandKey = (event.ctrlKey || event.metaKey) && !event.shiftKey && !event.altKey;
  if (event.key === "F1" || (hasCommandKey && ["e", "k"].includes(event.key))) {
    event.preventDefault();
  }
}

async function start() {
  const [ledbench, storage, program] = await Promise.all([
    import(new URL("ledbench.js", folder)),
    import(new URL("storage.js", folder)),
    fetchProgram(),
  ]);
  await Promise.all([ledbench.default({ module_or_path: program }), storage.findOtherTabs()]);
  await ledbench.start(canvas);
  window.ledbench = ledbench;

  addEventListener("keydown", keepShortcut, { capture: true });
  addEventListener("error", ({ error }) => {
    if (error instanceof WebAssembly.RuntimeError) {
      say("ledbench has stopped, through a fault of its own or for lack of memory. " +
        "Reload the page to go on with your work.");
    }
  });
  canvas.addEventListener("webglcontextlost", () => {
    say("The browser has stopped drawing this page. Reload it to go on with your work.");
  });
  cover.hidden = true;
  canvas.focus({ preventScroll: true });
}

const reason = obstacle();
if (reason) {
  say(reason);
} else {
  start().catch((error) => say(`ledbench could not start: ${error.message ?? error}`));
}
