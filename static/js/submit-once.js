// On a slow connection a second press comes before the first reply, and would post the form again.
// A form is free again after a while, in case its reader stopped the page from loading.
const BUSY_MS = 10_000;

let sentAt = new WeakMap();

// On the window, so that a page's own script has already had its say.
addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - sentAt.get(form) < BUSY_MS) event.preventDefault();
  else sentAt.set(form, event.timeStamp);
});

addEventListener("pageshow", ({ persisted }) => persisted && (sentAt = new WeakMap()));
