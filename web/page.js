// What the window asks of the page. Its callers are in app/src/ui/platform/browser.

// A file of more bytes than this may hold the page up long enough to notice.
const LARGE_FILE = 1 << 20;

export function address() {
  return location.origin + location.pathname;
}

// The link leaves the address bar, where it would soon describe a board that has been edited.
export function takeLink() {
  if (!location.hash) {
    return undefined;
  }
  const link = location.href;
  history.replaceState(null, "", location.pathname + location.search);
  return link;
}

export function setTitle(title) {
  document.title = title;
}

export function copy(text) {
  if (navigator.clipboard) {
    navigator.clipboard.writeText(text).catch(() => copyByCommand(text));
  } else {
    // The command raises an event that the window listens to, so it waits for the frame's end.
    queueMicrotask(() => copyByCommand(text));
  }
}

// The older way, which also works without HTTPS.
function copyByCommand(text) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("copy", fill, { capture: true });
  const isCopied = document.execCommand("copy");
  removeEventListener("copy", fill, { capture: true });
  if (!isCopied) {
    prompt("The browser does not let this page copy. Copy it from here:", text);
  }
}

export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function pickFile() {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = input.oncancel = () => resolve(input.files[0]);
    input.click();
  });
}

async function frames(count) {
  for (let frame = 0; frame < count; frame++) {
    await new Promise(requestAnimationFrame);
  }
}

// The window can draw nothing while it works through a file, so the page says what goes on.
export async function readFile(file) {
  if (file.size <= LARGE_FILE) {
    return new Uint8Array(await file.arrayBuffer());
  }
  const busy = document.getElementById("busy");
  Object.assign(busy, { textContent: `Reading ${file.name}…`, hidden: false });
  try {
    await frames(2);
    return new Uint8Array(await file.arrayBuffer());
  } finally {
    // The window does that work within its next few frames.
    frames(10).then(() => (busy.hidden = true));
  }
}
