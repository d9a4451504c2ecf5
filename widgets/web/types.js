/**
 * The plain data that passes between the exporter, the models and the renderer. This module has
 * types alone. Lengths are in mm, and the world is RAS.
 */

/** @typedef {number[]} Vec3 x, y and z. */
/** @typedef {number[]} Color Red, green, blue and alpha from 0 to 1, not premultiplied. */
/** @typedef {number[]} Affine The first three rows of a 4×4 matrix: 12 numbers, row by row. */

/**
 * An object's GObject properties, named in camel case. An enum is its nick, such as "first-hit",
 * and a colour is a Color. Properties that hold objects are left out.
 * @typedef {Record<string, any>} Properties
 */

/**
 * What a GObject class declares about a property.
 * @typedef {object} PropertySpec
 * @property {"boolean" | "integer" | "number" | "string" | "enum" | "color"} type
 * @property {any} default
 * @property {number} [minimum]
 * @property {number} [maximum]
 * @property {string[]} [values] An enum's nicks, in the order of their numbers.
 */

/**
 * What the library puts in the script, whatever the scene.
 * @typedef {object} BuiltIn
 * @property {Record<"scene" | "camera" | "cursor" | "volume", Record<string, PropertySpec>>} properties
 * @property {Record<string, number[]>} colormaps For "hot", "spectrum" and "signed": red, green and
 *   blue from 0 to 255, at 101 even places across the window. They are linear in between.
 * @property {string} shaders The GL back end's files by name, as JSON that is packed as a piece is.
 * @property {Record<string, number>} constants What the GL back end defines for them.
 * @property {{file: string, copied?: boolean, forFirst?: boolean, ifAlone?: boolean,
 *   ifMixed?: boolean}[]} parts The ray caster's files in order: see VlxGlFile.
 */

/**
 * One row of a transfer function. A curve is x0, y0, x1, y1…, sorted by x.
 * @typedef {object} Row
 * @property {number} id A label, or −1 for the default row.
 * @property {string | null} name
 * @property {boolean} visible
 * @property {"real" | "relative"} domain
 * @property {boolean} robust
 * @property {number} opacityUnit 0 stands for 1/256 of the volume's longest side.
 * @property {boolean} gradientPerVoxel
 * @property {number[][]} curves Red, green, blue, opacity and gradient opacity.
 */

/**
 * @typedef {Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array |
 *   Float32Array} Elements
 */

/**
 * Decoded voxels, which never change. x runs fastest, and components lie together.
 * @typedef {object} Grid
 * @property {Elements} data Stored values. In a grid of labels, indices into `labelIds`.
 * @property {number[]} size
 * @property {number} components 1, or 3 or 4 for colours.
 * @property {Affine} matrix From a voxel's centre to the world, with the volume's own matrix.
 * @property {number} scale A real value is stored × scale + offset.
 * @property {number} offset
 * @property {number[]} range The least and greatest finite stored value.
 * @property {boolean} nonFinite Whether some value is NaN or infinite.
 */

/**
 * A Grid in a document. Each piece holds `slices` slices, and the last one the rest.
 * @typedef {Omit<Grid, "data"> & {type: string, slices: number, weights: number[],
 *   pieces: string[]}} PackedGrid
 */

/**
 * What the exporter found out about a volume. It holds for every level and frame.
 * @typedef {object} VolumeFacts
 * @property {number[]} size Of the whole values, or else of the labels.
 * @property {Affine} matrix Likewise.
 * @property {boolean} oriented Whether the axes are a patient's.
 * @property {boolean} hasValues
 * @property {boolean} holdsColors
 * @property {number} frames 1 unless it is a time series.
 * @property {string | null} units
 * @property {number} opacityUnit Of colours; 0 stands for 1/256 of the longest side.
 * @property {number[]} range The real values that a relative row spans.
 * @property {number[]} robustRange Those that a robust one spans.
 * @property {Row | null} automatic Stands in for a default row that has no points.
 * @property {SliceLook | null} sliceLook
 * @property {number[] | null} labelIds The labels that occur, or null without labels. The first is 0.
 * @property {Record<string, number[]>} overlaps The members of each id that stands for a set.
 */

/**
 * How slices showed a volume when it was exported, with all that was automatic worked out.
 * @typedef {object} SliceLook
 * @property {string} colormap Never "auto".
 * @property {Color} color
 * @property {number} window
 * @property {number} level
 * @property {number | null} threshold With the "signed" map it is of the magnitude.
 * @property {number} fade The opacity rises from 0 over this much above the threshold.
 * @property {number} opacity
 * @property {boolean} adds It is a channel, whose light adds to what lies below.
 */

/**
 * @typedef {object} PackedVolume
 * @property {Properties} properties
 * @property {Row[]} rows
 * @property {VolumeFacts} facts
 * @property {PackedGrid[]} frames Its values; empty if it has labels alone.
 * @property {PackedGrid | null} labels
 * @property {{values: PackedGrid | null, labels: PackedGrid | null}} coarse Of the exported frame;
 *   null where the whole is small.
 */

/**
 * A measurement that is shown, ready to draw.
 * @typedef {object} Measurement
 * @property {string} kind The nick of its VlxMeasurementKind.
 * @property {boolean} onTop
 * @property {Color} color
 * @property {string} text Its name and caption, on several lines; may be "".
 * @property {import("./render/sprites.js").Sprite[]} sprites That text on its plate, if there is any.
 * @property {Vec3} anchor Where the text belongs.
 * @property {Vec3[]} lines Both ends of each straight piece. A sphere has none.
 * @property {Vec3[]} handles The points to mark.
 * @property {Vec3} center Of a sphere or a box, as are the next three.
 * @property {Vec3[]} axes
 * @property {Vec3} halfSize
 * @property {number} radius
 */

/**
 * @typedef {object} Clip
 * @property {"plane" | "box" | "sphere" | "cylinder" | "prism"} shape
 * @property {boolean} enabled
 * @property {boolean} invert
 * @property {Affine} matrix From its own coordinates to the world.
 * @property {number[]} plane It keeps a·x + b·y + c·z + d ≥ 0.
 * @property {Vec3} size
 * @property {number} radius
 * @property {number} height
 * @property {number} sides
 */

/**
 * Surfaces and markers hold PackedGrids, which the renderer decodes with `unpack`.
 * @typedef {object} Shapes
 * @property {Clip[]} clips
 * @property {import("./render/surfaces.js").Surface[]} surfaces
 * @property {import("./render/markers.js").Marker[]} markers Each has a `position`, `text` and `color`.
 * @property {Measurement[]} measurements
 * @property {number} [annotationGrowth] A factor on the size of measurements and the crosshair.
 * @property {Vec3[]} surfaceBox The corners of the box around the surfaces, or none.
 */

/**
 * The JSON that the exporter writes.
 * @typedef {object} PackedDocument
 * @property {number} version 1.
 * @property {string} title
 * @property {Properties} figure
 * @property {Properties} scene
 * @property {Properties} camera
 * @property {{name: string, camera: Properties}[]} views The scene's saved views.
 * @property {Properties} [figure] A VlxFigure's. The default page shows the bars that it asks for.
 * @property {Properties} cursor Its position is filled in, set or not.
 * @property {Vec3[]} cursorAxes
 * @property {{frames: number, rate: number, loop: boolean}} time `rate` is in frames a second.
 * @property {PackedVolume[]} volumes Hidden ones too.
 * @property {Shapes} shapes
 * @property {string[]} warnings What the page cannot show.
 * @property {string | null} still The address of the CPU's picture, as a rule a data URL.
 */

/**
 * A volume of a loaded document. Models copy its properties and rows, and keep its data.
 * @typedef {object} VolumeState
 * @property {Properties} properties
 * @property {Row[]} rows Sorted by id.
 * @property {import("./data/volume-data.js").VolumeData} data
 */

/**
 * @typedef {Omit<PackedDocument, "volumes"> & {volumes: VolumeState[]}} SceneDocument
 */

/**
 * All that decides a picture. The renderer keeps it for a while, so nothing in it may change
 * afterwards. A SceneDocument is a valid one. The frame is `scene.frame`.
 * @typedef {Pick<SceneDocument, "scene" | "camera" | "cursor" | "cursorAxes" | "volumes" |
 *   "shapes">} Snapshot
 */

/**
 * What a Painter has put on its canvas.
 * @typedef {object} PaintStatus
 * @property {"none" | "coarse" | "draft" | "full" | "refined"} picture "coarse" is of the coarse level.
 * @property {string | null} notice For the reader: why a smaller level is shown, or that the
 *   context is lost for now.
 * @property {string | null} error For the reader: why nothing can be drawn. Show the still picture.
 */

export {};
