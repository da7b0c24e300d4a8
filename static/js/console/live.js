// The organiser's dashboard.
import { byId } from "../dom.js";
import { connect } from "../live.js";
import { Standings } from "../standings.js";
import { Feed } from "./feed.js";
import { keepFresh } from "./panels.js";
import { drawRace } from "./race-map.js";

const standings = new Standings();
const feed = new Feed(byId("feed"));
const drawMap = () => drawRace(JSON.parse(byId("visits").dataset.places));
const refreshPanels = keepFresh(`${feed.home}/live/panels`, (panel) => panel.id === "visits" && drawMap());

connect({
  path: `/ws/organiser/contests/${byId("feed").dataset.contest}`,
  onFrame(frame) {
    standings.apply(frame);
    feed.timeZone = standings.timeZone;
    if (frame.type === "snapshot" || frame.data?.teams?.some((team) => team.name)) {
      feed.showTeams([...standings.teams.values()]);
    }
    if (frame.type === "snapshot") feed.replace(frame.data.markings);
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
