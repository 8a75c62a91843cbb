// The answers of /state and /view. A number that is not known is null.

/** @typedef {[number, number]} Pair North and east in metres on the map; right and down in a picture. */

/**
 * @typedef {object} Sample
 * @property {number} t
 * @property {?number} error Metres.
 * @property {?number} latency Milliseconds.
 * @property {Pair} vehicle Known only where error is.
 */

/**
 * @typedef {object} State
 * @property {string} name
 * @property {string} activity
 * @property {string} law
 * @property {?number} age Seconds since the loop last reported.
 * @property {number} t
 * @property {string} state
 * @property {string} reason
 * @property {string} tone How much attention the flight needs: calm, good, caution, danger, or unflown.
 * @property {string} title
 * @property {string} detail
 * @property {Message[]} [warnings] The recent ones, newest first.
 * @property {string} [hidden] Names the beacons that are out of sight.
 * @property {string} [missing] Names the required beacons that have not been found.
 * @property {boolean} partial True while the point is that of only some beacons.
 * @property {boolean} live True if a vehicle may be in the air now.
 * @property {boolean} ended True in the last state that weber serves.
 * @property {string} mode Empty while the autopilot is not heard.
 * @property {boolean} armed
 * @property {?number} height
 * @property {number} heading Radians clockwise from north.
 * @property {?number} fps The mean of the cameras'.
 * @property {{pitch: number, yaw: number, pointed: boolean}} [gimbal] In radians, with the yaw from the heading.
 * @property {{name: string, running: boolean}[]} [cameras] Only where there are several.
 * @property {number} seen How many beacons are in view.
 * @property {?number} error Null until the point is known; the map's origin is then the vehicle.
 * @property {?number} [uncertainty] The radius about the point that holds the true one 19 times in 20.
 * @property {Pair} vehicle
 * @property {{id: number, visibility: string, at: Pair}[]} [beacons]
 * @property {Sample[]} [samples]
 * @property {Message[]} [messages]
 * @property {Check[]} [checks]
 * @property {Coverage} [coverage]
 */

/** @typedef {{t: number, source: string, warning: boolean, text: string}} Message */
/** @typedef {{name: string, verdict: string, found: string, mend?: string}} Check */
/** @typedef {{cells: number[][], poses: number}} Coverage */

/**
 * @typedef {object} View
 * @property {string} id
 * @property {number} width
 * @property {number} height
 * @property {string} jpeg Base 64.
 * @property {{kind: string, id: number, points: Pair[]}[]} [marks]
 */

export {};
