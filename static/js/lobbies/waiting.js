// The page of someone who has asked for their place back. It moves on once the instructor has answered.
import { loadPage } from "../pages.js";

const POLL_MS = 2000;

async function look() {
  const page = document.hidden ? null : await loadPage(location.href);
  if (page && !page.getElementById("claim")) location.reload();
  else setTimeout(look, POLL_MS);
}

setTimeout(look, POLL_MS);
