// The contest's own map, as a layer of tiles.

/**
 * As `GET /contests/{id}/map` gives it.
 * @typedef {object} OwnMap
 * @property {Record<string, [number, number]>} corners
 * @property {string} tiles
 * @property {number} minZoom
 * @property {number} maxZoom
 */

/**
 * Shows the whole of it. Tiles load only once the caller has had its turn to choose another view.
 * @param {L.Map} map
 * @param {OwnMap} own
 */
export function layOwnMap(map, { corners, tiles, minZoom, maxZoom }) {
  const bounds = L.latLngBounds(Object.values(corners));
  // A dense screen gets the next zoom's tiles at half their size.
  const finer = devicePixelRatio > 1.4 ? 1 : 0;
  const zooms = { zoomOffset: finer, minNativeZoom: minZoom - finer, maxNativeZoom: maxZoom - finer, minZoom: minZoom - 3, maxZoom: 22 };
  queueMicrotask(() => L.tileLayer(tiles, { bounds, tileSize: 256 >> finer, zIndex: 2, className: `own-map finer-${finer}`, ...zooms }).addTo(map));
  return map.fitBounds(bounds, { animate: false });
}
