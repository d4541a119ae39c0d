// Keeps the server's texts in IndexedDB, under [owner, kind, id]. Each tab has notes of its own for each shared link,
// and for no link; notes name the files that they need. A new tab starts from the newest notes that have no link.

const NOTES_KEPT = 8;
const PATIENCE = 15_000; // Milliseconds that the page waits for what is held. A blocked database never answers.

const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
const under = (...start) => IDBKeyRange.bound(start, [...start, []]);
const newestFirst = (one, other) => other.time - one.time;

async function inStore(use) {
  const opening = indexedDB.open("moga cells", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("records", { keyPath: "key" });
  const database = await done(opening);
  try {
    const transaction = database.transaction("records", "readwrite");
    return (await Promise.all([use(transaction.objectStore("records")), done(transaction)]))[0];
  } finally {
    database.close();
  }
}

function notesKey({ owner, link }) {
  sessionStorage["moga tab"] ??= crypto.getRandomValues(new Uint32Array(2)).join("-");
  return [owner, "notes", `${sessionStorage["moga tab"]} ${link}`];
}

async function held(store, data) {
  // Following a link shows what was sent. Only a reload, or a new connection, brings back a variation of it.
  const followed = data.link && !window.mogaHasKept && performance.getEntriesByType("navigation")[0]?.type === "navigate";
  let notes = followed ? undefined : await done(store.get(notesKey(data)));
  if (!notes && !data.link) {
    const others = (await done(store.getAll(under(data.owner, "notes")))).filter(({ link }) => !link).sort(newestFirst);
    notes = others.find(({ needs }) => needs.length) ?? others[0];
  }
  const files = {};
  for (const id of notes?.needs ?? []) files[id] = (await done(store.get([data.owner, "file", id])))?.text;
  const links = (await done(store.getAll(under(data.owner, "link")))).sort(newestFirst).reverse();
  return notes || links.length ? { notes: notes?.text ?? null, files, links: links.map(({ text }) => text) } : null;
}

// Gives the ids of the files that are lacking. Until those come, the earlier notes and their files stay.
async function keep(store, data) {
  const { owner, link, needs } = data;
  const time = Date.now();
  for (const [id, text] of Object.entries(data.links)) {
    if (!(await done(store.count([owner, "link", id])))) store.put({ key: [owner, "link", id], text, time });
  }
  for (const [id, text] of Object.entries(data.files)) store.put({ key: [owner, "file", id], text });
  const files = await done(store.getAllKeys(under(owner, "file")));
  const lacking = needs.filter((id) => !files.some((key) => key[2] === id));
  if (lacking.length) return lacking;

  if (data.notes) store.put({ key: notesKey(data), text: data.notes, link, needs, time });
  else store.delete(notesKey(data));
  const notes = (await done(store.getAll(under(owner, "notes")))).sort(newestFirst);
  // Looking around, in however many tabs, must not push out a plant.
  const byWorth = [...notes.filter(({ needs }) => needs.length), ...notes.filter(({ needs }) => !needs.length)];
  for (const { key } of byWorth.slice(NOTES_KEPT)) if (indexedDB.cmp(key, notesKey(data))) store.delete(key);
  for (const key of files) if (!notes.some(({ needs }) => needs.includes(key[2]))) store.delete(key);
  return [];
}

async function exchange(data, reply) {
  try {
    if (data.erasure && data.erasure !== window.mogaErasure) {
      await inStore((store) => store.delete(under(data.owner)));
      window.mogaErasure = data.erasure;
    }
    if (data.ask) {
      const late = new Promise((_, reject) => data.is_waiting && setTimeout(reject, PATIENCE));
      reply({ held: await Promise.race([inStore((store) => held(store, data)), late]) });
    } else if (data.needs) {
      const wanted = await inStore((store) => keep(store, data));
      window.mogaHasKept = true;
      if (wanted.length) reply({ wanted });
      else if (data.notes) document.cookie = `${data.cookie}=1; path=/; max-age=31536000; samesite=lax`;
    }
  } catch {
    const files = Object.keys(data.files ?? {});
    reply({ held: null, refused: files.length ? files : [""] });
  }
}

export default function ({ data, setTriggerValue }) {
  const earlier = window.mogaStoring ?? Promise.resolve();
  window.mogaStoring = earlier.then(() => exchange(data, (value) => setTriggerValue("reply", value)));
}
