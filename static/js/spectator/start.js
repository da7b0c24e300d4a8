// The standings that the page came with. They spare the socket a snapshot.

/**
 * The page's rows and the data beside them, put together. Call it before anything moves the rows.
 * @returns {{type: "snapshot", seq: number, data: object} | null} Null on a page that does not list every team.
 */
export function pageSnapshot() {
  const text = document.getElementById("start")?.textContent;
  if (!text) return null;
  const { seq, data } = JSON.parse(text);
  const rows = document.querySelectorAll("#boards [data-team]");
  const teams = [...rows].map((row, place) => ({
    ...data.teams[place],
    id: row.getAttribute("data-team"),
    name: row.querySelector(".name")?.textContent,
    memberNames: row.querySelector(".members")?.textContent?.replace(/^\S+ /, ""),
  }));
  return { type: "snapshot", seq, data: { ...data, teams } };
}
