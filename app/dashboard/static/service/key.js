// The key of a service that has keys, and the prompt for it.

const STORED = "lca-key";
const dialog = document.querySelector("#key-dialog");
const input = dialog.querySelector("#key");
const refusal = dialog.querySelector("#key-refusal");
const [changer, forgetter] = ["#change-key", "#forget-key"].map((id) => document.querySelector(id));

let waiting = [];
let declined = false;

export function authorization() {
  const key = sessionStorage.getItem(STORED);
  // A header holds bytes, so the key goes as its UTF-8.
  return key ? { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(key))}` } : {};
}

/** Whether the service wants a key, and the user has put the prompt away without giving one. */
export const isLocked = () => declined;

/** Waits for a key other than the one in `refused`, the headers that the service turned away, or for Cancel. */
export async function anotherKey(refused) {
  if (declined || refused.Authorization !== authorization().Authorization) return;
  askForKey(Boolean(refused.Authorization));
  await new Promise((resolve) => waiting.push(resolve));
}

export function askForKey(wasRefused = false) {
  refusal.hidden = !wasRefused;
  if (!dialog.open) dialog.showModal();
}

function closePrompt() {
  input.value = "";
  dialog.close();
  for (const resolve of waiting) resolve();
  waiting = [];
  changer.hidden = forgetter.hidden = !sessionStorage.getItem(STORED);
}

/** By Cancel or by Escape. After a key was given nothing waits, or else the prompt is open again. */
function onClose() {
  if (dialog.open) return;
  declined ||= waiting.length > 0;
  closePrompt();
}

dialog.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem(STORED, input.value.trim());
  declined = false;
  closePrompt();
  dispatchEvent(new Event("keychange"));
});
dialog.addEventListener("close", onClose);
dialog.querySelector("#key-cancel").addEventListener("click", () => dialog.close());
changer.addEventListener("click", () => askForKey());
closePrompt();
