// Keeps the server's texts in IndexedDB, under [owner, kind, id]. Each tab has notes of its own for each shared link,
// and for no link; notes name the files that they need. A new tab starts from the newest notes that have no link.
// Tabs tell each other when they have written. An erasure starts a new era, and nothing of an earlier one is written.

const NOTES_KEPT = 8;
const PATIENCE = 15_000; // Milliseconds that the page waits for what is held. A blocked database never answers.
const MOST_TEXT = 22 * 2 ** 20; // Of the files in one message to the server.
const [TAB, IS_OPEN, ORIGINAL] = ["moga tab", "moga tab is open", "moga tab was copied from"];

const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
const under = (...start) => IDBKeyRange.bound(start, [...start, []]);
const newestFirst = (one, other) => other.time - one.time;
const eraKey = ({ owner }) => `moga erasure ${owner}`;
const era = (data) => localStorage.getItem(eraKey(data)) ?? "";
const page = (window.mogaStorage ??= { queue: Promise.resolve() }); // Outlives this script's runs.

async function inStore(use) {
  const opening = indexedDB.open("moga cells", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("records", { keyPath: "key" });
  const database = await done(opening);
  try {
    const transaction = database.transaction("records", "readwrite");
    const ended = done(transaction);
    return (await Promise.all([(async () => use(transaction.objectStore("records")))(), ended]))[0];
  } finally {
    database.close();
  }
}

// A duplicated tab is given a copy of sessionStorage. It can tell, because the original is still marked as open there.
function tabId() {
  if (!page.tab) {
    const copied = sessionStorage[IS_OPEN] && sessionStorage[TAB];
    if (copied) sessionStorage[ORIGINAL] = copied;
    if (copied || !sessionStorage[TAB]) sessionStorage[TAB] = crypto.getRandomValues(new Uint32Array(2)).join("-");
    page.tab = sessionStorage[TAB];
    const markOpen = () => sessionStorage.setItem(IS_OPEN, "1");
    markOpen();
    addEventListener("pageshow", markOpen);
    addEventListener("pagehide", () => sessionStorage.removeItem(IS_OPEN));
  }
  return page.tab;
}

const notesKey = ({ owner, link }, tab = tabId()) => [owner, "notes", `${tab} ${link}`];

async function unlinkedNotes(store, { owner }) {
  return (await done(store.getAll(under(owner, "notes")))).filter(({ link }) => !link).sort(newestFirst);
}

async function ownNotes(store, data) {
  const own = notesKey(data);
  page.knowsUnlinked ||= !data.link;
  // Following a link shows what was sent. Only a reload, or a new connection, brings back a variation of it.
  // In a frame the two look alike, so there a tab always gets its own variation back.
  const isFollowed = window.top === window && performance.getEntriesByType("navigation")[0]?.type === "navigate";
  if (data.link && isFollowed && !page.hasAsked) return undefined;
  const notes = (await done(store.get(own))) ?? (await done(store.get(notesKey(data, sessionStorage[ORIGINAL] ?? ""))));
  if (notes || data.link) return notes;
  const others = await unlinkedNotes(store, data);
  return others.find(({ needs }) => needs.length) ?? others[0];
}

async function withFiles(store, { owner }, notes) {
  if (!notes) return null;
  const files = {};
  let room = MOST_TEXT;
  for (const id of notes.needs) {
    const text = (await done(store.get([owner, "file", id])))?.text;
    if (text && text.length <= room) {
      files[id] = text;
      room -= text.length;
    }
  }
  return { notes: notes.text, time: notes.time, files };
}

async function news(store, data) {
  const links = (await done(store.getAll(under(data.owner, "link")))).sort(newestFirst).reverse();
  const others = (await unlinkedNotes(store, data)).filter(({ key }) => indexedDB.cmp(key, notesKey(data)));
  return {
    links: links.map(({ text }) => text),
    others: others.map(({ key, time, label }) => ({ key: key[2], time, label })),
  };
}

// Gives the ids of the files that are lacking. Until those come, the earlier notes and their files stay.
async function keep(store, data) {
  const { owner, link, needs, time, label } = data;
  for (const [id, text] of Object.entries(data.links)) {
    const key = [owner, "link", id];
    if (!(await done(store.count(key)))) store.put({ key, text, time: Date.now() });
  }
  if (!data.notes) return [];
  const files = await done(store.getAllKeys(under(owner, "file")));
  const lacking = needs.filter((id) => !files.some((key) => key[2] === id));
  if (lacking.length) return lacking;

  if (!link && !page.knowsUnlinked) {
    // This tab had work of its own before it followed a link. That stays, as the work of another tab.
    const earlier = await done(store.get(notesKey(data)));
    if (earlier) store.put({ ...earlier, key: notesKey(data, `${tabId()} ${earlier.time}`) });
    page.knowsUnlinked = true;
  }
  store.put({ key: notesKey(data), text: data.notes, link, needs, time, label });
  const notes = (await done(store.getAll(under(owner, "notes")))).sort(newestFirst);
  // Moving a slider, in however many tabs, must not push out a plant.
  const byWorth = [...notes.filter(({ needs }) => needs.length), ...notes.filter(({ needs }) => !needs.length)];
  for (const { key } of byWorth.slice(NOTES_KEPT)) if (indexedDB.cmp(key, notesKey(data))) store.delete(key);
  for (const key of files) if (!notes.some(({ needs }) => needs.includes(key[2]))) store.delete(key);
  return [];
}

// Each in a transaction of its own, so that one for which there is no room does not take the others with it.
async function refusedFiles({ owner, files }) {
  const refused = [];
  for (const [id, text] of Object.entries(files)) {
    await inStore((store) => void store.put({ key: [owner, "file", id], text })).catch(() => refused.push(id));
  }
  return refused;
}

async function answer(data) {
  if (data.ask) {
    const late = new Promise((_, reject) => data.is_waiting && setTimeout(reject, PATIENCE));
    const read = async (store) => ({
      era: era(data),
      held: await withFiles(store, data, await ownNotes(store, data)),
      news: await news(store, data),
    });
    return Promise.race([inStore(read), late]);
  }
  page.hasAsked = true;
  if (data.erase && data.era !== page.erased) {
    localStorage.setItem(eraKey(data), (page.erased = data.era));
    await inStore((store) => void store.delete(under(data.owner)));
    page.channel.postMessage("erased");
  }
  if (data.era !== era(data)) return { erased: era(data) };
  if (data.fetch) {
    const read = async (store) => withFiles(store, data, await done(store.get([data.owner, "notes", data.fetch])));
    return { fetched: await inStore(read) };
  }
  if (!data.version || data.version === page.kept) return null;
  const refused = await refusedFiles(data);
  if (refused.length) return { refused };
  const wanted = await inStore((store) => keep(store, data));
  if (wanted.length) return { wanted };
  page.kept = data.version;
  if (data.notes) document.cookie = `${data.cookie}=1; path=/; max-age=31536000; samesite=lax`;
  if (data.notes || Object.keys(data.links).length) page.channel.postMessage("written");
  return null;
}

async function hearFromOtherTab() {
  const { data, send } = page;
  if (data.ask) return;
  if (data.era !== era(data)) send("reply", { erased: era(data) });
  else send("news", await inStore((store) => news(store, data)));
}

export default function ({ data, setTriggerValue }) {
  const inTurn = (step) => (page.queue = page.queue.then(step).catch(() => page.send("reply", { failed: true })));
  Object.assign(page, { data, send: setTriggerValue });
  page.channel ??= new BroadcastChannel("moga cells");
  page.channel.onmessage = () => inTurn(hearFromOtherTab);
  inTurn(async () => {
    const reply = await answer(data);
    if (reply) page.send("reply", reply);
  });
}
