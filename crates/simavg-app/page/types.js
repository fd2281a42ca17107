// What the server sends, as src/state.rs writes it. The browser never loads this file.

/**
 * @typedef {"read" | "map" | "redraw" | "periods" | "comparison"} Task
 * @typedef { {code: string, level: "note" | "guess" | "warning", text: string} } Message
 * @typedef { {setting: string, layer: string | null, value: string | number, reason: string, by_preset?: boolean} } Decision
 * @typedef { {name: string, kind: string, items: number, links: number, missing_nodes: number} } Layer
 * @typedef { {kind: string | null, label: string, by: string, is_made: boolean, size?: number} } Correction
 * @typedef { {run: number, warnings: Message[], command: string} } View
 */

/**
 * @typedef {object} Entry
 * @property {string} name
 * @property {number} bytes
 * @property {string} role
 * @property {string | null} reason
 * @property { {layers: string[], records: Record<string, number>} | null } contents
 */

/**
 * @typedef {object} Corpus
 * @property {number} records
 * @property {number} papers
 * @property {[number, number][]} papers_by_year
 * @property {Record<string, number>} papers_with
 * @property {string} unit
 * @property {string[]} fields
 * @property {string | null} years
 * @property {number} min_papers
 */

/**
 * @typedef {object} Reading
 * @property {number} nodes
 * @property {Corpus | null} corpus
 * @property {Message[]} messages
 * @property {Layer[]} layers
 * @property {Decision[]} plan
 * @property {string[]} forecast
 * @property {number} merges
 * @property {[number, number][]} nodes_by_papers
 * @property {[string, number][]} largest_nodes
 */

/**
 * @typedef {object} OfMap
 * @property {boolean} is_current
 * @property {boolean} is_of_corpus
 * @property {boolean} has_names_set_aside
 * @property {number} groups
 * @property {string} communities
 * @property {number} modularity
 * @property { {rounds: number, mean: number, sd: number, is_exceeded: boolean} | null } null
 */

/**
 * @typedef {object} Study
 * @property {Entry[]} files
 * @property {string[] | null} missing The files that a summary waits for.
 * @property {Record<string, any>} settings Those that are not at their defaults.
 * @property {Correction[]} dropped
 * @property {number} corrections
 * @property {Reading | null} reading
 * @property { {task: Task, text: string, file: string | null} | null } fault
 * @property {(View & OfMap) | null} map
 * @property {string} periods_wanted
 * @property {View | null} periods
 * @property {View | null} comparison
 */

/**
 * @typedef {object} State
 * @property {number} revision
 * @property { {task: Task, stage: string, done: number, forecast: string[]} | null } work
 * @property {Task[]} pending
 * @property {Study} study
 */

/**
 * An entry of controls.json.
 * @typedef {object} Control
 * @property {string} label
 * @property {"choice" | "text" | "switch" | "layers" | "by-layer" | "indirect"} kind
 * @property {string} place A heading among the other settings, or reading, layer, file, result or own.
 * @property {string} [help]
 * @property {Record<string, string>} [choices]
 * @property {Record<string, string>} [elsewhere]
 */

export {};
