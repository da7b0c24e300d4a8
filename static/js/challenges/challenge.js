// A challenge's page: keeps the top of the leaderboard moving.
import { arrange, byId, flash, fromTemplate, setText } from "../dom.js";
import { connect } from "../live.js";
import { followMine, tierName } from "./mine.js";

const { id, version, active, callsign } = byId("challenge").dataset;
const body = byId("board").tBodies[0];
const hearOfMe = callsign ? followMine(id) : () => {};

function show({ leaderboard, total }) {
  const known = new Map([...body.rows].map((row) => [row.dataset.callsign, row]));
  const changed = [];
  const rows = leaderboard.map((entry) => {
    const row = known.get(entry.callsign) ?? fromTemplate("board-row");
    if (row.querySelector(".score").textContent !== String(entry.score)) changed.push(row);
    Object.assign(row.dataset, { callsign: entry.callsign, rank: entry.rank });
    if (entry.callsign === callsign) row.setAttribute("aria-current", "true");
    setText(row.querySelector(".rank span"), entry.rank);
    setText(row.querySelector(".name"), entry.callsign);
    setText(row.querySelector(".tier"), tierName(entry.currentTier));
    setText(row.querySelector(".score"), entry.score);
    row.querySelector(".complete").hidden = !entry.completedAt;
    return row;
  });
  arrange(body, rows);
  changed.forEach(flash);
  byId("board").hidden = !rows.length;
  byId("nobody").hidden = total > 0;
  setText(byId("total"), total);
  hearOfMe(leaderboard.find((entry) => entry.callsign === callsign));
}

/** After a refused form the address is that of its POST, which must not be sent again. */
function reload() {
  if (location.pathname.startsWith(`/challenges/${id}/`)) location.replace(`/challenges/${id}`);
  else location.reload();
}

connect({
  path: `/ws/challenges/${id}`,
  pollUrl: `/api/challenges/v1/challenges/${id}/leaderboard`,
  onPoll: ({ data }) => show(data),
  onFrame({ type, data }) {
    const edited = type === "snapshot" && (String(data.challenge.version) !== version || String(data.challenge.isActive) !== active || data.challenge.isFinal);
    if (edited) reload();
    else if (type === "snapshot" || type === "update") show(data);
  },
});
