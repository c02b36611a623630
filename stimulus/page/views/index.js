// A view is {build(scope, scene) -> element}, and `view.NAME` holds its title. With `flashes` it
// needs the seizure warning acknowledged; with `stage` it shows the menu, and can be the stimulus.

import { menuEditor } from "./menu.js";
import { operator } from "./operator.js";
import { overview } from "./overview.js";
import { person } from "./person.js";
import { timing } from "./timing.js";
import { training } from "./training.js";

export const VIEWS = { training, person, operator, overview, menu: menuEditor, timing };
