// Takes "Enter a team" off an open leaderboard at the deadline for entries, or at the close.
import { serverNow } from "../clock.js";

const [button, deadline] = ["enter", "deadline"].map((id) => document.getElementById(id));

/** @param {{closed: boolean}} standings */
export function showEntering({ closed }) {
  const isOver = closed || serverNow() >= Number(deadline?.dataset.at ?? Infinity);
  for (const element of [button, deadline]) element?.toggleAttribute("hidden", isOver);
}
