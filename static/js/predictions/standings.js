// A pool's leaderboard. The server ranks it, so this only draws.
import { arrange, byId, flash, fromTemplate, setText } from "../dom.js";

export function showStandings(rows, me, home) {
  const table = byId("standings");
  const top = Number(table.dataset.top) || Infinity;
  const drawn = new Map([...table.tBodies[0].rows].map((row) => [row.dataset.user, row]));

  function newRow({ userId }) {
    const element = fromTemplate("standing");
    element.dataset.user = userId;
    element.classList.toggle("me", userId === me);
    element.querySelector("a").href = `${home}/leaderboard?member=${userId}#breakdown`;
    return element;
  }

  const wanted = rows
    .filter((row) => row.rank <= top || row.userId === me)
    .map((row) => {
      const element = drawn.get(row.userId) ?? newRow(row);
      if (element.querySelector(".total").textContent !== String(row.totalPoints)) flash(element);
      for (const cell of element.querySelectorAll("[data-field]")) setText(cell, row[cell.dataset.field]);
      return element;
    });
  arrange(table.tBodies[0], wanted);
}
