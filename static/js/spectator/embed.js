// The board inside another site's page.
import { byId } from "../dom.js";
import { Board } from "./board.js";
import { showContest } from "./heading.js";
import { sectionTitle } from "./view.js";
import { watchContest } from "./watch.js";

const { contest: contestId, class: classId, category, rows } = /** @type {HTMLElement} */ (byId("embed")).dataset;
const board = new Board(byId("boards"), { contestId });
const standings = watchContest(contestId, redraw);

/** @param {{gains: Map<string, number>}} news */
function redraw({ gains }) {
  /** @type {{id: string, name: string, podiumDecided: boolean}[]} */
  const classes = standings.classes;
  const sections = classes.filter(({ id }) => !classId || id === classId).map((rules) => {
    const entries = standings.inClass(rules.id, category).slice(0, Number(rows) || undefined);
    return { key: rules.id, title: sectionTitle(rules, category), entries, best: entries[0]?.team.finalScore, decided: rules.podiumDecided && !category };
  });
  const listed = sections.filter(({ entries }) => entries.length || !category);
  showContest(standings);
  board.render(listed, { classes, now: standings.now, zone: standings.timeZone, gains, linked: "" });
}

setInterval(() => standings.contest && board.tick(standings.now), 500);
