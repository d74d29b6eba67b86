// The window's own files. Its caller is app/src/ui/platform/browser/storage.rs.
//
// Every file is in sessionStorage, which belongs to one tab and outlasts a reload. A locked file,
// which is unsaved work, is in localStorage too, so that it outlasts the tab. A lock tells other
// tabs to leave it alone. Only HTTPS and localhost have locks: elsewhere, a new tab offers a copy
// of an open tab's work.
//
// A duplicated tab starts with a copy of sessionStorage, and so looks like a reload. It takes up
// its copy of the work, and leaves the first tab's file alone.

const NAME_KEY = "ledbench/name";
// It is set while a page is open. A reload finds it gone, and a duplicate or a crash does not.
const OPEN_KEY = "ledbench/open";
const wasLeftOpen = Boolean(unlessBlocked(() => sessionStorage.getItem(OPEN_KEY)));
const nameBeforeReload = unlessBlocked(() => sessionStorage.getItem(NAME_KEY));
// For each key that this tab has locked, the function that lets go of it.
const ownLocks = new Map();
let otherTabsKeys = [];

// A browser that is set to keep no data throws at any use of its storage.
function unlessBlocked(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function markOpen() {
  unlessBlocked(() => sessionStorage.setItem(OPEN_KEY, "yes"));
}

markOpen();
addEventListener("pageshow", markOpen);
addEventListener("pagehide", () => unlessBlocked(() => sessionStorage.removeItem(OPEN_KEY)));

export async function findOtherTabs() {
  const locks = await navigator.locks?.query().catch(() => undefined);
  otherTabsKeys = locks?.held.map((lock) => lock.name) ?? [];
}

function entry(key) {
  return unlessBlocked(() => JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key)));
}

export function read(key) {
  const text = entry(key)?.text;
  return typeof text === "string" ? text : undefined;
}

export function ageInSeconds(key) {
  return (Date.now() - entry(key)?.time) / 1000;
}

export function write(key, text) {
  const value = JSON.stringify({ time: Date.now(), text });
  try {
    sessionStorage.setItem(key, value);
    if (ownLocks.has(key)) {
      localStorage.setItem(key, value);
    }
  } catch (error) {
    throw new Error(error.name === "QuotaExceededError" ? "it is full" : "it is switched off");
  }
}

export function remove(key) {
  unlessBlocked(() => sessionStorage.removeItem(key));
  if (!isFromDuplicatedTab(key)) {
    unlessBlocked(() => localStorage.removeItem(key));
  }
}

export function keys() {
  return unlessBlocked(() => Object.keys({ ...localStorage, ...sessionStorage })) ?? [];
}

export function newName() {
  const name = `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))[0]}`;
  unlessBlocked(() => sessionStorage.setItem(NAME_KEY, name));
  return name;
}

export function isFromBeforeReload(key) {
  return key.endsWith(`/${nameBeforeReload}.json`);
}

// Where there are no locks, a crash cannot be told from a duplicate, and its file is kept too.
function isFromDuplicatedTab(key) {
  const mayBeInUse = !navigator.locks || otherTabsKeys.includes(key);
  return wasLeftOpen && isFromBeforeReload(key) && mayBeInUse;
}

export function lock(key) {
  // This tab may use its own copy, and needs no lock for that.
  if (isFromDuplicatedTab(key)) {
    return true;
  }
  // The lock of the page before a reload may not have gone yet.
  if (otherTabsKeys.includes(key) && !isFromBeforeReload(key)) {
    return false;
  }
  const released = new Promise((release) => ownLocks.set(key, release));
  navigator.locks?.request(key, () => released).catch(() => undefined);
  return true;
}

export function unlock(key) {
  ownLocks.get(key)?.();
  ownLocks.delete(key);
}
