words:
  cell.wake: Despertar
  cell.quit: Salir
  cell.sleep: Dormir
  cell.say: Decir
  cell.recalibrate: Recalibrar
  cell.help: Ayuda
  cell.stop: Parar
  cell.carry_on: Seguir
  cell.yes: Sí
  cell.no: "No"
  cell.back: Volver
  cell.seen: Visto hace poco
  cell.decline: Rechazar
  cell.space: Espacio
  cell.delete: Borrar
  cell.speak: Hablar

  prompt.setting_up: Preparando
  prompt.asleep: En reposo. Elige Despertar cuando me necesites
  prompt.choosing: ¿Qué deseas?
  prompt.executing: Elige Parar para detenerme
  prompt.checking_in: Elige Seguir o Parar
  prompt.answering: Elige una respuesta o Rechazar
  prompt.spelling: Escribe y después elige Hablar

  cue.ask: "Pide: $label"
  cue.decline: "Elige $label y responde No"
  cue.say: "Elige Decir, escribe «$label» y después elige Hablar"
  cue.stop: Ahora para el robot
  cue.idle: No pidas nada. No hagas caso del menú
  cue.rest: Descansa un rato

  confirm.go: "$label: ¿voy allí?"
  confirm.find: "$label: ¿lo busco?"
  confirm.bring: "$label: ¿lo traigo?"
  confirm.follow: "$label: ¿busco y sigo a esa persona?"
  confirm.help: Estoy pidiendo ayuda. Sí va a buscar a alguien; No termina la llamada
  confirm.help.no_robot: Estoy pidiendo ayuda. Sí sigue llamando; No termina la llamada
  confirm.answer: "$label: ¿es esa tu respuesta?"
  confirm.need_help: ¿Necesitas ayuda?
  confirm.end_alarm: ¿Termino la llamada de ayuda?
  confirm.recalibrate: ¿Recalibramos?
  confirm.doubt: Me cuesta entenderte. ¿Recalibramos?
  confirm.quit: ¿Salir? Alguien tendrá que volver a iniciarme

  start.go: "En camino: $label."
  start.find: "Buscando: $label."
  start.bring: "Voy a por: $label."
  start.follow: "Buscando: $label."
  start.help: Voy a buscar ayuda.

  phase.going: "En camino: $place."
  phase.retrying: El paso está bloqueado. Pruebo por otro camino.
  phase.waiting: Espero a que mi navegación esté lista.
  phase.undocking: Salgo de mi base.
  phase.searching: "Voy a mirar: $place."
  phase.looking: "Mirando alrededor: $place."
  phase.approaching: "Lo veo: $label."
  phase.approaching.person: "Veo a la persona: $label."
  phase.returning: Vuelvo contigo.
  phase.following: "Siguiendo: $label."
  phase.lost: Ya no veo a la persona. Busco otra vez.
  phase.listening: Alguien me está hablando.
  phase.asking: "Pido que lo pongan en mi bandeja: $label."
  phase.seeking_helper: "Busco a alguien que me ayude: $place."
  phase.picking: "Lo estoy recogiendo: $label."
  phase.carrying: "Te lo llevo: $label."
  phase.handing_over: "Te lo entrego: $label."
  phase.paused: Esperando.

  done.go: "He llegado: $label."
  done.go.goal_occupied: "No puedo acercarme más: $label. Hay algo en medio."
  done.find: "Encontrado: $label. Dónde: $place."
  done.bring: "Aquí lo tienes: $label."
  done.skill: "Hecho: $label."
  done.follow: "He dejado de seguir: $label."
  done.help: He encontrado a alguien y le he pedido que venga.
  stopped: Me he detenido.
  failed: No he podido hacerlo. $reason

  reason.unknown_target: No está en el archivo de la casa del robot.
  reason.busy: Todavía estaba con otra tarea.
  reason.navigator_absent: Mi navegación no está en marcha.
  reason.ungated: No puedo moverme, porque Nav2 se salta mi control de seguridad. Hay que corregir su cmd_vel_out_topic.
  reason.navigator_inactive: Mi navegación no está activa.
  reason.no_reply: El robot no ha respondido.
  reason.not_localised: No sé dónde estoy.
  reason.off_map: Eso queda fuera de mi mapa.
  reason.goal_occupied: Allí no hay sitio para mí.
  reason.no_path: No hay forma de llegar.
  reason.blocked: El paso está bloqueado.
  reason.not_found: He mirado en todos los sitios que conozco, sin resultado.
  reason.person_lost: He perdido de vista a la persona.
  reason.timed_out: Ha llevado demasiado tiempo.
  reason.link_lost: He perdido el contacto con parte del sistema y me he detenido.
  reason.navigation_failed: Mi navegación se ha rendido.
  reason.battery_low: Me queda muy poca batería. Aún puedo ir a buscar ayuda.
  reason.undock_failed: No he podido salir de mi base.
  reason.dock_failed: No he podido entrar en mi base.
  reason.taken_over: Un operador me está conduciendo.
  reason.nobody_came: "Nadie ha venido a ponerlo en mi bandeja. Está aquí: $place."
  reason.dropped: "Se me ha caído. Está cerca de aquí: $place."
  reason.pick_failed: "No he podido recogerlo. Está aquí: $place."
  reason.hand_over_failed: Lo he traído, pero no he podido entregarlo.
  reason.skill_absent: La parte que lo hace no está en marcha.
  reason.skill_invalid: El archivo de la casa lo describe mal. Pide que lo revisen.
  reason.skill_failed: No ha funcionado.
  reason.not_cancelled: No se ha parado cuando se lo he pedido.
  reason.no_answer: No has respondido, así que me he detenido.
  reason.input_lost: No habrías podido pararme, así que me he detenido.

  input.eeg: No recibo señal del casco. Estoy esperando.
  input.display: La pantalla o las luces no están listas. Estoy esperando.
  input.model: Todavía no hay calibración.

  ask.load: "Por favor, pon esto en mi bandeja y pulsa Cargado: $label."
  ask.come: "Por favor, sígueme y pon esto en mi bandeja: $label. Dónde: $place."
  ask.thanks: Gracias.
  ask.dropped: "Se me ha caído esto: $label."

  battery.low: Me queda poca batería.
  dock.going: Voy a mi base. Elige cualquier cosa para pararme.
  dock.failed: No he podido entrar en mi base. Por favor, que alguien me ponga en ella.

  signal.lost: Se pierde demasiada señal. Acerca el receptor y carga el casco.
  signal.flat: La mitad de los electrodos o más no dan señal. Revisa sus cables.
  signal.off: Parece que el casco no está puesto. Vuelve a colocarlo.
  signal.noisy: La señal tiene demasiado ruido. Comprueba que los electrodos tocan la piel y que la mandíbula y el cuello están relajados.
  signal.supplier: El programa que lee tus selecciones no responde. Lo estoy esperando.
  signal.no_evidence: No distingo qué elige la persona. Revisa los electrodos o vuelve a calibrar.

  question.waiting: Tienes una pregunta pendiente.
  question.answered: "Tu respuesta: $label."
  question.declined: Diré que no has respondido.
  question.withdrawn: La pregunta ya no está abierta.

  calling: Seguiré pidiendo ayuda.
  awake: Te escucho.
  asleep: Me voy a dormir.
  asleep.doubt: No he podido entenderte y me voy a dormir. Puede ayudar recalibrar.
  asleep.trying: Creo que intentas despertarme, pero no te entiendo. Por favor, que alguien revise el casco.
  declined: De acuerdo, no lo haré.
  alarm: ¡Hace falta ayuda! Ven ahora, por favor.
  alarm.ended: La llamada de ayuda ha terminado.
  alarm.help: La persona ha llamado.
  alarm.signal: No puedo leer a la persona, así que no puede llamar.
  alarm.eeg: No llega EEG, así que la persona no puede llamar.
  alarm.display: La pantalla o las luces están apagadas, así que la persona no puede llamar.
  alarm.node: Una parte del programa ha fallado y no se ha recuperado.
  alarm.robot: El robot no responde.
  alarm.skill: Una parte del robot debía pararse, y puede que siga moviéndose.
  alarm.disk: No se puede guardar la grabación. Puede que el disco esté lleno.
  alarm.setup: La preparación quedó sin terminar, así que la persona no puede llamar.
  alarm.no_answer: La persona no respondió durante un recado, ni después.
  alarm.test: Esto es una prueba de la alarma. Nadie necesita ayuda.
  helped: Alguien ha atendido tu llamada, así que me he detenido.
  check_in: ¿Sigues ahí?
  carrying_on: Continúo.
  recovering: Ha pasado algo inesperado. Empecemos de nuevo.
  goodbye: Adiós.

letters: ABCDEFGHIJKLMNÑOPQRSTUVWXYZ?.
phrases:
  - Gracias
  - Tengo dolor
  - Tengo sed
  - Muéveme, por favor
vocabulary: >-
  quiero necesito por favor gracias sí no ayuda agua dolor tengo estoy me mi el la que de y en un
  una hola bien más calor frío cansancio hambre sed baño cama girar abrir cerrar ventana puerta luz
  música televisión teléfono llamar médico enfermera medicina dormir sentar mover cabeza espalda
  pierna brazo mano pie cuello ojos boca pecho estómago duele pica respirar manta almohada gafas
  beber comer té café comida amor gusta perdón qué cuándo dónde quién cómo hora hoy mañana noche
  ahora luego otra vez para espera ven aquí allí fuera casa familia amigo leer libro radio lavar
  cambiar izquierda derecha arriba abajo con esto eso es está puedes puedo todo muy poco mucho mejor
  peor mal feliz triste miedo cómodo incómodo silencio basta saber decir hablar ver mirar oír
  entiendo dame pon trae quédate visita después antes porque pero algo nada día semana adiós
