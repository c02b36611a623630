// What training says to the person.

const WORDS = {
  en: {
    days: "Your hits in practice, day by day",
    practice: "Practice",
    practice_intro:
      "While the cross is lit, imagine opening and closing the marked hand. Feel the movement, " +
      "but keep still. The bars grow green when that hand is recognised.",
    paddle: "Paddle game",
    paddle_intro:
      "Return the ball. Each time the cross lights up, imagine the side the paddle should move " +
      "to. The same side twice makes it fast.",
    speller: "Speller",
    speller_intro:
      "Each time the cross lights up, imagine the side where your letter is lit. After each " +
      "letter, choose left to go on or right to undo it.",
    paddle_cue: "Steer the paddle under the ball",
    speller_cue: "Imagine the side where your letter is lit",
    imagine: "Imagine now",
    wait: "Wait for the cross",
    paused: "Paused",
    done: "Finished",
    trial: "Trial",
    half: "Half trial",
    whole: "Whole trial",
    hit_rate: "hit rate",
    warming_up: "learning, no bars yet",
    returns: "returns",
    last_score: "last game",
    best_score: "best",
    game_over: "Missed. A new ball is coming",
    undo: "Undo",
    fitting: "Fitting the model",
    rest: "Rest. This takes a few seconds.",
    practice_over: "Practice is over",
    usable: "Motor imagery: ready to use",
    not_usable: "Motor imagery: not usable yet",
    right: "expected right",
    trials: "trials",
    no_eeg: "No EEG is arriving.",
    dead: "Check the electrodes. No signal from",
  },
  es: {
    days: "Tus aciertos en la práctica, día a día",
    practice: "Práctica",
    practice_intro:
      "Mientras la cruz esté encendida, imagina que abres y cierras la mano marcada. Siente el " +
      "movimiento, pero no te muevas. Las barras crecen en verde si se reconoce la mano correcta.",
    paddle: "Juego de la pala",
    paddle_intro:
      "Devuelve la pelota. Cada vez que se encienda la cruz, imagina el lado al que debe ir la " +
      "pala. Si repites el lado, va más rápido.",
    speller: "Deletreador",
    speller_intro:
      "Cada vez que se encienda la cruz, imagina el lado donde está iluminada tu letra. Tras " +
      "cada letra, elige la izquierda para seguir o la derecha para deshacerla.",
    paddle_cue: "Lleva la pala debajo de la pelota",
    speller_cue: "Imagina el lado donde está iluminada tu letra",
    imagine: "Imagina ahora",
    wait: "Espera a la cruz",
    paused: "En pausa",
    done: "Terminado",
    trial: "Intento",
    half: "A la mitad",
    whole: "Al final",
    hit_rate: "aciertos",
    warming_up: "aprendiendo, aún sin barras",
    returns: "devueltas",
    last_score: "última partida",
    best_score: "récord",
    game_over: "Se escapó. Viene otra pelota",
    undo: "Deshacer",
    fitting: "Ajustando el modelo",
    rest: "Descansa. Tarda unos segundos.",
    practice_over: "Fin de la práctica",
    usable: "Imaginación motora: lista para usar",
    not_usable: "Imaginación motora: aún no se puede usar",
    right: "aciertos previstos",
    trials: "intentos",
    no_eeg: "No llega EEG.",
    dead: "Revisa los electrodos. Sin señal de",
  },
};

export const tell = (key) => (WORDS[document.documentElement.lang.slice(0, 2)] ?? WORDS.en)[key];
