// What the page itself says to the person. The dialogue's words arrive translated.

const WORDS = {
  en: {
    cue_skip: "Skip",
    back: "Back",
    left: "Left hand",
    right: "Right hand",
    light: "Light",
    cue_idle: "Rest. Look at none of them",
    legend: "Look at the light with that number on the board",
    seconds_left: "s left",
    minutes_left: "min left",
    stop: "Stop",
    camera: "Robot's camera",
    camera_silent: "No picture from the robot",
    camera_off: "Off between errands",
    camera_hidden: "Turned off in the settings",
    loaded: "Loaded:",
    battery: "Battery",
    charging: "charging",
    taken_over: "An operator is driving the robot. Stop ends that.",
    alarm: "Help is needed now",
    alarm_end: "I am here: end the alarm",
    alarm_test: "Test the remote alarm",
    break_mark: "Planned break:",
    break_short: "15 min",
    break_hour: "1 hour",
    break_night: "10 hours",
    break_end: "End the break",
    on_break: "Planned break: no fault raises the alarm.",
    storage_low: "The disk is filling up. Move old recordings away, or set storage.keep_days.",
    ended: "bci-robot has ended, and the robot is stopped. Nothing here can call for help.",
    host_silent: "bci-robot has fallen silent, so the person cannot call for help.",
    menu_title: "The menu",
    menu_save: "Save",
    menu_undo: "Undo changes",
    menu_saved: "Saved in the home file.",
    menu_unsaved: "Not saved yet.",
    menu_empty: "a submenu needs at least one icon.",
    menu_label: "Label",
    menu_says: "What it says",
    menu_picture: "Picture",
    menu_no_picture: "No picture",
    menu_photo: "Photo",
    menu_within: "In which menu",
    menu_main: "Main menu",
    menu_up: "Move up",
    menu_down: "Move down",
    menu_remove: "Remove",
    menu_submenu: "Submenu",
    menu_answer: "New answer",
    menu_add_errand: "Add an errand…",
    menu_add_answer: "Add a quick answer",
    menu_add_submenu: "Add a submenu",
    task_go: "Go",
    task_find: "Find",
    task_follow: "Follow",
    task_bring: "Bring",
    warning_title: "Flashing light can cause seizures",
    warning_risk:
      "This system uses flashing and flickering light. It can provoke a seizure, even in someone " +
      "who has never had one. Do not use it if anyone who can see the lights has epilepsy or is " +
      "sensitive to light.",
    warning_codes:
      "Coded flicker (c-VEP) has much of its energy at 15-25 Hz, the most provocative band, " +
      "even at low contrast.",
    warning_advice:
      "Stay with the person. End the flashing at any sign of dizziness, nausea, twitching or " +
      "changes in vision. This is a research tool, not a medical device.",
    warning_key: "ends all flashing at once, as does “Lights off”.",
    warning_accept: "I understand: allow flashing",
    warning_decline: "Not now",
    lights_off: "Lights off",
    lights_on: "Allow flashing",
    lights_are_off: "Flashing is off.",
    watching: "Another page shows the menu to the person. This one only watches.",
    take_over: "Use this page instead",
    link_lost: "No connection to bci-robot, so this page cannot stop the robot. Trying again…",
    link_refused: "bci-robot was restarted. Open the new address that it printed.",
  },
  es: {
    cue_skip: "Saltar",
    back: "Atrás",
    left: "Mano izquierda",
    right: "Mano derecha",
    light: "Luz",
    cue_idle: "Descansa. No mires ninguna",
    legend: "Mira la luz con ese número en el panel",
    seconds_left: "s restantes",
    minutes_left: "min restantes",
    stop: "Parar",
    camera: "Cámara del robot",
    camera_silent: "No llega imagen del robot",
    camera_off: "Apagada entre encargos",
    camera_hidden: "Desactivada en los ajustes",
    loaded: "Cargado:",
    battery: "Batería",
    charging: "cargando",
    taken_over: "Un operador está conduciendo el robot. Parar lo interrumpe.",
    alarm: "Se necesita ayuda ahora",
    alarm_end: "Ya estoy aquí: apagar la alarma",
    alarm_test: "Probar la alarma remota",
    break_mark: "Pausa prevista:",
    break_short: "15 min",
    break_hour: "1 hora",
    break_night: "10 horas",
    break_end: "Terminar la pausa",
    on_break: "Pausa prevista: ningún fallo activa la alarma.",
    storage_low: "El disco se está llenando. Mueve grabaciones antiguas o ajusta storage.keep_days.",
    ended: "bci-robot ha terminado y el robot está parado. Desde aquí no se puede pedir ayuda.",
    host_silent: "bci-robot no responde, así que la persona no puede pedir ayuda.",
    menu_title: "El menú",
    menu_save: "Guardar",
    menu_undo: "Deshacer cambios",
    menu_saved: "Guardado en el archivo de la casa.",
    menu_unsaved: "Aún sin guardar.",
    menu_empty: "un submenú necesita al menos un icono.",
    menu_label: "Etiqueta",
    menu_says: "Lo que dice",
    menu_picture: "Imagen",
    menu_no_picture: "Sin imagen",
    menu_photo: "Foto",
    menu_within: "En qué menú",
    menu_main: "Menú principal",
    menu_up: "Subir",
    menu_down: "Bajar",
    menu_remove: "Quitar",
    menu_submenu: "Submenú",
    menu_answer: "Nueva respuesta",
    menu_add_errand: "Añadir un recado…",
    menu_add_answer: "Añadir una respuesta rápida",
    menu_add_submenu: "Añadir un submenú",
    task_go: "Ir",
    task_find: "Buscar",
    task_follow: "Seguir",
    task_bring: "Traer",
    warning_title: "La luz intermitente puede causar convulsiones",
    warning_risk:
      "Este sistema usa destellos y luz parpadeante. Puede provocar una crisis incluso a quien " +
      "nunca ha tenido una. No lo uses si alguien que pueda ver las luces tiene epilepsia o " +
      "sensibilidad a la luz.",
    warning_codes:
      "El parpadeo con códigos (c-VEP) tiene gran parte de su energía en 15-25 Hz, la banda de " +
      "mayor riesgo, incluso con poco contraste.",
    warning_advice:
      "Quédate con la persona. Apaga los destellos ante cualquier señal de mareo, náuseas, " +
      "espasmos o cambios en la visión. Es una herramienta de investigación, no un producto " +
      "sanitario.",
    warning_key: "apaga todos los destellos al instante, igual que «Apagar luces».",
    warning_accept: "Lo entiendo: permitir destellos",
    warning_decline: "Ahora no",
    lights_off: "Apagar luces",
    lights_on: "Permitir destellos",
    lights_are_off: "Los destellos están apagados.",
    watching: "Otra página muestra el menú a la persona. Esta solo observa.",
    take_over: "Usar esta página",
    link_lost: "Sin conexión con bci-robot: esta página no puede parar el robot. Reintentando…",
    link_refused: "bci-robot se ha reiniciado. Abre la nueva dirección que ha mostrado.",
  },
};

let words = WORDS.en;
let paradigms = {};

export function setLanguage(language, paradigmWords) {
  paradigms = paradigmWords;
  words = WORDS[language.slice(0, 2)] ?? WORDS.en;
  document.documentElement.lang = language;
}

export const say = (key, otherwise = key) => (Object.hasOwn(words, key) ? words[key] : otherwise);

/** A paradigm brings its own words: its title, and its instruction for a cued trial. */
export const wordsOf = (paradigm) => paradigms[paradigm] ?? { title: paradigm, instruction: "" };
