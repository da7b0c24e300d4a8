// The organiser's dashboard.
import { byId } from "../dom.js";
import { connect } from "../live.js";
import { Standings, WISHES } from "../standings.js";
import { Feed } from "./feed.js";
import { keepFresh } from "./panels.js";
import { drawRace } from "./race-map.js";

const standings = new Standings();
const feed = new Feed(byId("feed"));
const drawMap = () => drawRace(JSON.parse(byId("visits").dataset.places));
const refreshPanels = keepFresh(`${feed.home}/live/panels`, (panel) => panel.id === "visits" && drawMap());

connect({
  path: `/ws/organiser/contests/${byId("feed").dataset.contest}${WISHES}`,
  onFrame(frame) {
    standings.apply(frame);
    feed.timeZone = standings.timeZone;
    const replaced = frame.type === "snapshot" || frame.type === "patch";
    if (replaced || frame.data?.teams?.some((team) => team.name)) {
      feed.showTeams([...standings.teams.values()]);
    }
    if (replaced) feed.replace(standings.markings);
    if (frame.type === "update") feed.add(frame.data.markings);
    refreshPanels();
  },
  pollUrl: () => feed.url,
  onPoll(page) {
    feed.showPage(page);
    refreshPanels();
  },
});
drawMap();
