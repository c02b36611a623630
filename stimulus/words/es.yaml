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
  stopped.electrodes: Me he parado porque se están revisando los electrodos.
  stopped.calibration: Me he parado por una nueva calibración.
  practised: "He entendido: $label. Era una práctica: me quedo aquí hasta poder leerte con fiabilidad."
  practised.help: La alarma está sonando. No puedo ir a buscar a nadie hasta poder leerte con fiabilidad.
  failed: "No he podido hacerlo: $label. $reason"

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
  input.display.lights_off: >-
    Los destellos están apagados y no puedes elegir. Alguien debe permitirlos en la página.
  input.display.no_page: >-
    Ninguna página muestra el menú y no puedes elegir. Por favor, que alguien abra la vista Persona.
  input.display.hidden: >-
    La página está oculta y no puedes elegir. Por favor, que alguien la ponga delante.
  input.display.screen: Ahora la pantalla no puede destellar bien. Estoy esperando.
  input.display.leds: El panel de LED no está listo. Estoy esperando.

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
  misfit: La señal ya no coincide con la calibración. Por favor, revisa el casco o vuelve a calibrar.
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
  alarm.learning: No he aprendido a leer a la persona, así que quizá no pueda llamar. Revisa los electrodos.
  alarm.setup: La preparación quedó sin terminar, así que la persona no puede llamar.
  alarm.no_answer: La persona no respondió durante un recado, ni después.
  alarm.test: Esto es una prueba de la alarma. Nadie necesita ayuda.
  helped: Alguien ha atendido tu llamada, así que me he detenido.
  check_in: ¿Sigues ahí?
  awaiting_stop: Espero, por si quieres que pare.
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

page:
  bar.stop: Parar
  bar.battery: Batería
  bar.charging: cargando
  bar.lights_off: Apagar luces
  bar.lights_on: Permitir destellos
  bar.stop_key: Espacio
  bar.full_screen: Pantalla completa
  bar.views: Vistas
  bar.profile: "Perfil: $name"
  bar.nobody: ninguno aún

  notice.taken_over: Un operador está conduciendo el robot. Parar lo interrumpe.
  notice.storage_low: >-
    El disco se está llenando. Mueve grabaciones antiguas o ajusta storage.keep_days.
  notice.ended: bci-robot ha terminado y el robot está parado. Desde aquí no se puede pedir ayuda.
  notice.host_silent: bci-robot no responde, así que la persona no puede pedir ayuda.
  notice.lights_off: Los destellos están apagados.
  notice.watching: Otra página muestra el menú a la persona. Esta solo observa.
  notice.take_over: Usar esta página
  notice.link_lost: "Sin conexión con bci-robot: esta página no puede parar el robot. Reintentando…"
  notice.link_refused: bci-robot se ha reiniciado. Abre la nueva dirección que ha mostrado.
  notice.bad_address: Esta dirección está incompleta o ha caducado
  notice.bad_address_fix: >-
    Abre la dirección completa que ha mostrado bci-robot. Su clave cambia en cada arranque.
  learning.robot_stays: Aún estoy aprendiendo a leerte, así que el robot no se mueve. Practica con distintos iconos. Puedes escribir y pedir ayuda.
  learning.progress: Progreso en aprender a leerte
  notice.no_eeg: No llega EEG.
  notice.not_recording: No se está grabando el EEG.

  alarm.title: Se necesita ayuda ahora
  alarm.end: "Ya estoy aquí: apagar la alarma"
  alarm.test: Probar la alarma remota

  break.mark: "Pausa prevista, sin alarma por fallos:"
  break.short: 15 min
  break.hour: 1 hora
  break.night: 10 horas
  break.end: Terminar la pausa
  break.on: "Pausa prevista: ningún fallo activa la alarma."

  warning.title: La luz intermitente puede causar convulsiones
  warning.risk: >-
    Este sistema usa destellos y luz parpadeante. Puede provocar una crisis incluso a quien nunca ha
    tenido una. No lo uses si alguien que pueda ver las luces tiene epilepsia o sensibilidad a la
    luz.
  warning.codes: >-
    El parpadeo con códigos (c-VEP) tiene gran parte de su energía en 15-25 Hz, la banda de mayor
    riesgo, incluso con poco contraste.
  warning.advice: >-
    Quédate con la persona. Apaga los destellos ante cualquier señal de mareo, náuseas, espasmos o
    cambios en la visión. Es una herramienta de investigación, no un producto sanitario.
  warning.key: apaga todos los destellos al instante, igual que «Apagar luces».
  warning.accept: "Lo entiendo: permitir destellos"
  warning.decline: Ahora no

  answer.legend: Mira la luz con ese número en el panel.
  answer.choice: tu opción
  answer.flashes: Mira $choice y cuenta sus destellos.
  answer.serial: Mira al centro y cuenta cada vez que aparezca $choice.
  answer.flicker: Mira la luz junto a $choice.
  answer.board: Fíjate en el número junto a $choice y mira la luz con ese número en el panel.
  answer.codes: Mira fijamente $choice mientras parpadea.
  answer.task: Cuando se encienda la cruz, imagina el movimiento indicado sobre $choice.
  answer.presses: $press cuando se ilumine $choice.
  answer.presses_rows: >-
    $press cuando se ilumine la fila de $choice, y otra vez cuando se ilumine sola.
  answer.presses_stop: $press en cualquier momento para parar el robot.
  answer.supplied: Elige $choice con tu propio dispositivo.
  answer.press.key: Pulsa el interruptor
  answer.press.blink: Parpadea tres veces
  answer.press.clench: Aprieta la mandíbula
  answer.wait: Espera a que se ilumine la pantalla.
  answer.groups: Así eliges su grupo, que después se reparte.
  answer.sides: Hacen falta varios turnos, y los lados pueden cambiar.
  answer.again: "Se pregunta $times veces y cambia de sitio: va la $now de $times."
  answer.then: "Con el robot en marcha: $how"

  cue.skip: Saltar
  cue.idle: Descansa. No mires ninguna

  option.back: Atrás
  option.left: Mano izquierda
  option.right: Mano derecha
  option.light: Luz

  time.seconds_left: s restantes
  time.minutes_left: min restantes

  view.training: Entrenamiento
  view.person: Persona
  view.operator: Operador
  view.overview: Resumen
  view.menu: Menú
  view.timing: Retardo

  marked.flashes: Mira la casilla marcada y cuenta sus destellos
  marked.serial: Fíjate en el icono marcado y cuenta cada vez que aparezca en el centro
  marked.flicker: Mira la luz marcada
  marked.codes: Mira la casilla marcada
  marked.task: Cuando se encienda la cruz, imagina que mueves la mano marcada
  marked.presses: Pulsa el interruptor cuando se ilumine tu fila y después tu casilla
  marked.supplied: Elige la casilla marcada

  title.task: Imaginación motora

  screen.measuring: Midiendo la frecuencia de la pantalla.
  screen.hidden: La página está oculta. Pon su pestaña delante.
  screen.no_vsync: >-
    El navegador no sigue el ritmo de la pantalla. Activa vsync y la aceleración por hardware, y
    evita los escritorios remotos.
  screen.slow: >-
    La pantalla se refresca demasiado despacio. Enchufa el ordenador y desactiva el ahorro de
    energía.
  screen.dropping: >-
    El navegador pierde casi todos los fotogramas. Cierra otros programas o reduce la ventana.
  screen.silent: La página no oye al diálogo. Comprueba que bci-robot sigue en marcha.
  screen.cut_short: Los destellos se han interrumpido. Vuelven enseguida.
  screen.no_page: Ninguna página muestra el menú. Abre la vista Persona.
  screen.frozen: La página ha dejado de responder. Recárgala.
  screen.lights_off: No hay destellos hasta que se acepte en la página el aviso sobre convulsiones.
  screen.changed: Ahora es otra página la que muestra el menú.
  screen.ended: El servidor de la página ha terminado.

  status.title: Estado
  status.person: Persona
  status.errand: Recado
  status.robot: Robot
  status.headset: Casco
  status.screen: Pantalla
  status.leds: Panel LED
  status.remote: Alarma remota
  status.recording: Grabación
  status.storage: Disco
  status.unheard: No se sabe
  status.silent: El programa no responde y no puede elegir
  status.cut_off: Ahora no puede elegir
  status.unreadable: Ahora no se le puede leer
  status.no_headset: No hace falta
  status.signal: La señal es buena
  status.poor: Mala señal en $names
  status.stream: $hz muestras por segundo, $lost perdidas
  status.mirror: Solo refleja una simulación
  status.screen_ready: "Lista: $hz Hz, $dropped fotogramas perdidos"
  status.no_leds: No se usa ninguno
  status.ready: Listo
  status.not_recording: Apagada
  status.recording_to: En $file
  status.not_measured: Sin medir
  status.room: $gb GB grabados, sitio para $days días más
  status.no_position: Ha dejado de informar de dónde está

  state.setting_up: En preparación
  state.asleep: Descansa, y puede despertar el menú o llamar
  state.choosing: Eligiendo en el menú
  state.confirming: Respondiendo Sí o No
  state.executing: Espera, y puede elegir Parar
  state.checking_in: Se le pregunta si hay que seguir
  state.stopping: Espera a que el robot pare
  state.reporting: Escuchando el resultado
  state.spelling: Deletreando un mensaje
  state.answering: Respondiendo a una pregunta
  state.confirming_answer: Confirmando su respuesta
  state.recovering: Espera a que vuelva el menú
  state.ended: Ha salido del programa

  gate.open: Puede moverse
  gate.no_task: Quieto, sin nada que hacer
  gate.no_goal: Quieto, sin ningún sitio al que ir ahora
  gate.stopped: Parado hasta que se confirme otro recado
  gate.paused: Espera a que la persona pueda pararlo
  gate.unconfirmed: Quieto, porque este recado no requiere moverse
  gate.taken_over: Parado, porque un operador tomó el control
  gate.no_heartbeat: Retenido, porque no oye a este ordenador
  gate.link_lost: Parado, porque perdió el contacto con este ordenador

  remote.off: Sin configurar
  remote.ready: Configurada
  remote.calling: Llamando…
  remote.delivered: La última llamada llegó
  remote.failed: La última llamada no llegó

  errand.none: Ninguno ahora
  errand.under_way: En curso
  errand.failed: Fallo.

  remedy.other: La persona puede pedirlo otra vez. Si sigue fallando, ejecuta bci-robot doctor.
  remedy.unknown_target: Dale al robot el mismo archivo de la casa que a este ordenador.
  remedy.busy: Espera a que el robot esté quieto. Después la persona puede pedirlo otra vez.
  remedy.navigator_absent: Inicia la navegación del robot.
  remedy.navigator_inactive: Reinicia la navegación del robot.
  remedy.ungated: Pide a quien instaló el robot que corrija sus conexiones.
  remedy.no_reply: Comprueba que el robot está encendido y conectado a la red.
  remedy.not_localised: Vuelve a indicar la posición del robot en su mapa.
  remedy.off_map: Corrige ese lugar en el archivo de la casa.
  remedy.goal_occupied: Despeja el suelo en ese lugar. Después la persona puede pedirlo otra vez.
  remedy.no_path: Abre las puertas del camino. Después la persona puede pedirlo otra vez.
  remedy.blocked: >-
    Despeja el camino del robot y abre las puertas. Después la persona puede pedirlo otra vez.
  remedy.not_found: Búscalo tú, o ponlo donde lo vea la cámara del robot.
  remedy.person_lost: Pídele que camine despacio y a la vista del robot.
  remedy.timed_out: Mira si el robot está atascado. Después la persona puede pedirlo otra vez.
  remedy.link_lost: Revisa la red entre este ordenador y el robot.
  remedy.navigation_failed: Mira si el robot está atascado y despeja el suelo a su alrededor.
  remedy.battery_low: Deja que el robot se cargue.
  remedy.undock_failed: Despeja el suelo delante de la base.
  remedy.dock_failed: Pon el robot en su base.
  remedy.taken_over: Espera a que el operador devuelva el robot, o pulsa Parar.
  remedy.nobody_came: Por favor, llévaselo a la persona.
  remedy.dropped: Por favor, recógelo y llévaselo a la persona.
  remedy.pick_failed: Por favor, llévaselo a la persona.
  remedy.hand_over_failed: Por favor, tómalo del robot y dáselo a la persona.
  remedy.skill_absent: Inicia el programa del robot para este recado.
  remedy.skill_invalid: Ejecuta bci-robot home check con el archivo de la casa.
  remedy.not_cancelled: Puede seguir moviéndose. Usa la parada de emergencia del propio robot.
  remedy.no_answer: Ve a ver cómo está la persona.
  remedy.input_lost: Revisa el casco y la pantalla de la persona.

  stopped.eeg: La propia persona ha elegido Parar.
  stopped.press: La persona ha parado el robot con su interruptor.
  stopped.page: Se ha pulsado Parar en la página.
  stopped.command: Se ha parado con `bci-robot stop`.
  stopped.unanswered: Se ha parado porque no se pudo preguntar a la persona.
  stopped.shutdown: Se ha parado porque bci-robot ha terminado.
  stopped.study: Lo ha parado el estudio, al terminar su indicación.
  stopped.other: Lo ha parado $source.

  history.title: Historial
  history.empty: Aquí aparecen las selecciones y lo que dice el robot.
  history.chose: Eligió
  history.sure: "(certeza: $share)"
  history.earlier: Mostrar anteriores
  history.note: "Nota: $text"
  history.note_field: Nota
  history.add_note: Añade una nota al registro

  evidence.title: Opción más probable
  evidence.hint: Certeza de la lectura hasta ahora. Cuando es alta, se elige.
  evidence.none: Ahora no se está leyendo nada.
  evidence.idle: Ninguna
  evidence.group: $label y $count más

  floor.title: Plano
  floor.user: Persona
  floor.robot: Robot
  floor.goal: "Destino: $label"
  floor.key.user: La persona
  floor.key.robot: Robot
  floor.key.goal: Su destino
  floor.key.track: Su recorrido
  floor.key.person: Otros

  traces.title: Señal cerebral (EEG)
  traces.hint: >-
    Las ondas pequeñas y regulares son buenas; las planas o altas, no. $seconds s, $uv µV por fila.

  timing.title: Prueba de retardo
  timing.intro: La pantalla se ilumina un poco después de que el navegador dibuje. Esto mide cuánto.
  timing.wire: Conecta un fotodiodo a un canal libre del amplificador, sin que nadie lleve el casco.
  timing.tape: >-
    Pégalo sobre el cuadrado de la esquina inferior izquierda, en la pantalla que usará la persona.
  timing.run: Empieza la prueba. Dura unos 15 segundos y encuentra el canal por sí sola.
  timing.start: Empezar la prueba
  timing.interrupted: La prueba se ha interrumpido. Deja esta pestaña delante y empieza de nuevo.
  timing.lag: retardo
  timing.jitter: variación (DT)
  timing.saw: vio $seen de $all destellos
  timing.keep: "Para conservar la corrección, pon esto en los ajustes y después calibra:"
  timing.correct: Corregirlo ahora
  timing.screen: "Esta pantalla: $hz Hz, $dropped fotogramas perdidos."
  timing.measuring: Se está midiendo esta pantalla.
  timing.correction: "Corrección en uso: $lag."
  timing.no_eeg: No ha llegado EEG. Conecta primero la placa.
  timing.too_few: Se han grabado muy pocos destellos. Deja que la prueba termine.
  timing.no_channel: >-
    Ningún canal sigue al cuadrado. Apoya bien el fotodiodo, protégelo de otras luces y comprueba
    que su canal está en el montaje.
  timing.too_long: El retardo supera los 0,3 s. Usa otra pantalla o su modo de juego.

  camera.title: Cámara del robot
  camera.silent: No llega imagen del robot
  camera.off: Apagada entre encargos
  camera.hidden: Desactivada en los ajustes
  camera.loaded: "Cargado:"

  head.title: Electrodos
  head.map: Mapa de la cabeza
  head.waiting: Esperando a la placa.
  head.all_good: Los $count electrodos están bien.
  head.good: bien
  head.noisy: "con ruido: pon gel, aparta el pelo, sin moverse"
  head.mains: "zumbido de la red: apriétalo, aléjate de los cables de corriente"
  head.flat: "plano: revisa su cable"
  head.railed: "fuera de escala: no toca la piel"
  head.missing: "sin datos: revisa su cable"
  head.hint: Desde arriba, con la nariz en lo alto. Verde es bien.

  profile.who: ¿Quién lo va a usar?
  profile.advice: >-
    Cada persona necesita su propio perfil. En él se guarda su calibración para el día siguiente.
  profile.label: "Perfil:"
  profile.change: Cambiar
  profile.back: Volver
  profile.calibrated: Con calibración
  profile.rehearsed: Con calibración solo de ensayo
  profile.uncalibrated: Aún sin calibración
  profile.add_label: Nombre de una persona nueva
  profile.add: Añadir el perfil
  profile.rename: Renombrar
  profile.rename_named: Renombrar $name
  profile.new_name: Nuevo nombre para $name
  profile.delete: Eliminar
  profile.delete_named: Eliminar $name
  profile.delete_title: ¿Eliminar el perfil $name?
  profile.delete_warning: >-
    Con él se van sus calibraciones, su historial y sus grabaciones ($count). Quedan en este
    ordenador, en «Perfiles eliminados», de donde puedes recuperarlos.
  profile.keep: Conservarlo
  profile.deleted: Perfiles eliminados
  profile.undelete: Recuperar

  board.field.board: Placa
  board.field.serial_port: Puerto serie
  board.field.mac_address: Dirección Bluetooth
  board.field.ip_address: Dirección IP
  board.field.ip_port: Puerto IP
  board.field.channels: Electrodos
  board.simulated: "Sin casco: una persona simulada"
  board.loading: Cargando la lista…
  board.choose: Elige…
  board.electrodes_hint: >-
    Dónde está de verdad cada entrada de la placa en la cabeza, por orden. Escribe - si no se usa.
  board.more: Más opciones de conexión
  board.connect: Conectar
  board.retry: Reintentar
  board.connecting: Conectando…
  board.no_list: No se puede cargar la lista de placas. Ejecuta bci-robot doctor.
  board.bad_port: «Puerto IP» es un número hasta 65535.
  board.bad_electrodes: Escribe como mucho 256 nombres cortos de electrodos, separados por comas.
  board.doubt: ¿Están bien estos nombres?
  board.did_you_mean: "«$name»: ¿Querías decir $meant?"
  board.no_such_electrode: «$name» no es un lugar conocido de la cabeza, como Cz o PO7.
  board.correct: Corregirlos
  board.edit: Editarlos
  board.as_typed: Dejarlos así
  board.problem.needs: Rellena antes «$subject».
  board.problem.invalid: «$subject» no es válido. Corrígelo y vuelve a conectar.
  board.problem.setting: >-
    Esta placa necesita el ajuste eeg.$subject, que solo se puede dar en un archivo de ajustes.
  board.problem.unknown: No existe la placa «$subject». Elige una de la lista.
  board.problem.library: El programa de esta placa no se carga. Ejecuta bci-robot doctor.
  board.problem.no_port: >-
    No se puede abrir el puerto de la placa. Enchufa su receptor y revisa «Puerto serie».
  board.problem.in_use: Otro programa está usando la placa. Ciérralo.
  board.problem.options: La placa no acepta estos datos. Revisa su dirección o su puerto.
  board.problem.unreachable: >-
    La placa no responde. Comprueba que está encendida, cargada, cerca y libre.
  board.problem.channel_count: >-
    «Electrodos» tiene $subject nombres, pero la placa tiene $detail entradas. Nombra todas por
    orden, con - si no se usa.
  board.problem.channel_twice: >-
    «Electrodos» tiene $subject dos veces. Da a cada uno su propio nombre.
  board.problem.silent: La placa no envía nada. Comprueba que está encendida, cargada y cerca.
  board.problem.lossy: Se siguen perdiendo muestras. Acerca el receptor.
  board.problem.volts: >-
    La señal es un millón de veces demasiado pequeña. Comprueba que has elegido la placa correcta.
  board.problem.lsl_volts: >-
    El flujo está en voltios, pero no lo indica. Vuelve a arrancar con --set eeg.lsl_unit=V.
  board.problem.lsl_none: >-
    No se encuentra ningún flujo de EEG. Abre el programa del casco y activa su salida LSL.
  board.problem.lsl_several: >-
    Hay varios flujos: $subject. Cierra los demás o vuelve a arrancar con --set eeg.lsl_name=NOMBRE.
  board.problem.lsl_gone: El flujo no responde. Vuelve a abrir el programa del casco.

  setup.steps: Pasos de la preparación
  setup.step.profile: Perfil
  setup.step.board: Placa
  setup.step.electrodes: Electrodos
  setup.step.calibration: Calibración
  setup.step.verdict: Resultado
  setup.action.board: Cambiar la placa
  setup.action.check: Empezar la prueba corta
  setup.action.check_again: Repetir la prueba
  setup.action.recalibrate: Recalibrar
  setup.action.electrodes: Revisar los electrodos
  setup.action.cancel: Cancelar
  setup.action.calibrate: Calibrar
  setup.action.calibrate_again: Calibrar otra vez
  setup.action.practise: Practicar una vez
  setup.action.practise_again: Practicar otra vez
  setup.action.end_practice: Volver a las instrucciones
  setup.action.begin: Empezar a calibrar
  setup.action.carry_on: Seguir ya
  setup.action.use: Empezar a usarlo
  setup.action.use_earlier: Seguir con la calibración anterior
  setup.action.skip_check: Saltar la prueba
  setup.technical: Detalle técnico
  setup.minutes: $count min
  setup.seconds: $count s
  setup.part: Parte $number de $count
  setup.board: Conecta el casco
  setup.board_advice: Coloca el casco, enciende su placa y enchufa su receptor.
  setup.electrodes: Revisa los electrodos
  setup.electrodes_advice: Ajusta cada uno hasta que se ponga verde.
  setup.next.calibrate: >-
    Después viene la calibración, en la que el sistema aprende las respuestas de esta persona.
  setup.next.check: >-
    Una prueba corta dice si la calibración sigue sirviendo. La persona sigue las marcas, como al
    calibrar.
  setup.next.failed: >-
    Esta calibración falló su última prueba. El robot no se moverá hasta que calibres otra vez o se
    supere la prueba.
  setup.poor.title: "$count de $all electrodos no están bien: $names"
  setup.poor.no_eeg: No llega el EEG
  setup.poor.warning: Es probable que el resultado sea malo, y la persona tendría que repetirlo.
  setup.poor.fix: Arreglarlo antes
  setup.poor.anyway: Seguir de todos modos
  setup.errand.title: El robot está haciendo un recado
  setup.errand.warning: >-
    Si abres la preparación, se parará donde esté y la persona tendrá que volver a pedirlo.
  setup.errand.wait: Dejar que termine
  setup.errand.cancel: Pararlo y revisar los electrodos
  setup.errand.recalibrate: Pararlo y recalibrar
  setup.earlier.title: Calibraciones anteriores
  setup.earlier.advice: Al restaurar una, la actual se guarda en esta lista.
  setup.earlier.failed: falló su prueba
  setup.earlier.restore: Restaurar
  setup.brief.title: Antes de empezar
  setup.brief.rest: Antes, un descanso
  setup.brief.rest_advice: >-
    Esa parte ha terminado. Deja que la persona cierre los ojos medio minuto. La siguiente tarea es
    distinta.
  setup.brief.tell: "Dile a la persona:"
  setup.brief.tell.flashes: >-
    Una casilla tendrá un marco amarillo. Mírala y cuenta en silencio cada vez que se ilumine.
    Ignora las demás.
  setup.brief.tell.serial: >-
    Una casilla tendrá un marco amarillo. Después mira al centro y cuenta en silencio cada vez que
    aparezca.
  setup.brief.tell.flicker: >-
    Una luz tendrá un marco amarillo. Mírala fijamente hasta que deje de parpadear. No hay que
    contar nada.
  setup.brief.tell.codes: >-
    Una casilla tendrá un marco amarillo. Mírala fijamente mientras todas parpadean. No hay que
    contar nada.
  setup.brief.tell.task: >-
    Una mano tendrá un marco amarillo. Mientras la cruz esté encendida, imagina la sensación de
    apretar esa mano. No la muevas.
  setup.brief.idle: Cuando ninguna tenga marco, descansa la vista entre ellas.
  setup.brief.still: Relaja la mandíbula y, si puedes, parpadea en las pausas.
  setup.brief.screen: Pon la pantalla a la altura de los ojos, a un brazo de distancia.
  setup.brief.leds: Con una placa de LED, la pantalla muestra el número de la luz que hay que mirar.
  setup.brief.time: Dura cerca de $usual, y como mucho $most si la señal es débil.
  setup.brief.later: Tras un descanso, lo que queda dura cerca de $usual.
  setup.brief.check_time: Dura como mucho $most.
  setup.brief.practice: Un intento de práctica muestra cómo es, y no cuenta.
  setup.brief.practised: Empieza cuando la persona esté lista.
  setup.brief.countdown: Empieza por sí solo en $count s.
  setup.progress: Progreso
  setup.running.practice: Práctica, que no cuenta
  setup.running.check: Prueba corta
  setup.running.calibrating: Calibrando
  setup.left.usual: queda cerca de $usual, como mucho $most
  setup.left.extra: acaba en cuanto sea suficiente, como mucho en $most
  setup.left.check: queda como mucho $most
  setup.fitting: Ajustando el modelo
  setup.fitting_advice: La persona puede descansar la vista. Tarda unos segundos.
  setup.verdict: Resultado
  setup.right: aciertos
  setup.expected_right: aciertos previstos
  setup.per_selection: por selección
  setup.trials: intentos
  setup.report: Abrir el informe
  setup.usable: "$title: listo para usar"
  setup.not_usable: "$title: no se puede usar"
  setup.check_failed: >-
    $right de $count aciertos. Puede que se haya movido un electrodo o que la persona esté cansada.
  setup.outcome.ready: >-
    A partir de aquí, la persona elige sola. El botón rojo para el robot en cualquier momento.
  setup.outcome.held: El robot no se moverá hasta que haya una calibración que funcione.
  setup.outcome.earlier: Lo que ha fallado no sustituye nada. La calibración anterior sigue ahí.
  setup.cause.no_flash_response: >-
    No hay una respuesta fiable a los destellos. Revisa los electrodos Cz, Pz y Oz, y recuerda a la
    persona que cuente.
  setup.cause.no_light_response: >-
    No hay una respuesta fiable a las luces. Revisa los electrodos Oz, O1 y O2, y que la persona
    mire la luz de frente.
  setup.cause.no_code_response: >-
    Hay poca respuesta al parpadeo. Revisa los electrodos de la parte de atrás de la cabeza, y que
    la persona mire la casilla de frente.
  setup.cause.weak: >-
    La respuesta es débil, así que las selecciones serán lentas o fallarán. Puede ayudar calibrar
    otra vez tras un descanso.
  setup.cause.few_trials: Hubo muy pocos intentos buenos para distinguir una respuesta del azar.
  setup.cause.idle: >-
    Se seleccionan luces mientras la persona descansa. Apártalas de su mirada en reposo, y aleja sus
    cables de los electrodos.
  setup.cause.weak_light: Hay poca respuesta a $subject. Prueba ahí otra frecuencia.
  setup.cause.no_motor_channel: >-
    No consta ningún electrodo sobre la corteza motora. Usa C3, Cz y C4, y nómbralos así en
    «Electrodos».
  setup.cause.alike: >-
    No se distinguen las dos manos. Revisa los electrodos C3 y C4. La persona debe imaginar cómo se
    siente el movimiento, no cómo se ve.
  setup.cause.copies: >-
    $subject lleva marcadores, no EEG. Cambia la placa y escribe - en su lugar en «Electrodos».
  setup.cause.other: La calibración no ha funcionado. Revisa los electrodos y calibra otra vez.
  setup.notice.no_name: Un perfil necesita un nombre. Escríbelo.
  setup.notice.long_name: Un nombre puede tener $subject caracteres. Acórtalo.
  setup.notice.name_taken: Ya hay un perfil $subject. Elígelo en la lista o escribe otro nombre.
  setup.notice.name_in_use_again: >-
    El nombre $subject vuelve a estar en uso. Renombra antes ese perfil.
  setup.notice.no_such: No hay ningún perfil $subject. Elige uno de la lista.
  setup.notice.not_deleted: Ese perfil ya no está entre los eliminados.
  setup.notice.recorded_to: Se está grabando en $subject. Elige antes otro perfil.
  setup.notice.not_moved: >-
    El perfil no se puede cambiar y sigue como estaba. Cierra los programas que lo usen y vuelve a
    intentarlo.
  setup.notice.busy: Aún se está escribiendo un informe. Vuelve a intentarlo en un momento.
  setup.notice.disk: No se puede escribir en el perfil. Comprueba que hay espacio en el disco.
  setup.notice.renamed: $subject ahora es $detail, con todo lo que pertenece al perfil.
  setup.notice.deleted: $subject está ahora en «Perfiles eliminados».
  setup.notice.undeleted: $subject vuelve a estar en la lista.
  setup.notice.replaced: >-
    La calibración sustituida se guarda en «Calibraciones anteriores», en la pantalla de los
    electrodos.
  setup.notice.restored: Se ha restaurado la calibración anterior.
  setup.notice.not_kept: Esa calibración ya no está guardada.
  setup.notice.not_saved: >-
    La calibración funciona, pero no se ha podido guardar para otro día. Comprueba que hay espacio
    en el disco.
  setup.notice.check_not_saved: >-
    No se ha podido guardar el resultado de la prueba. Comprueba que hay espacio en el disco.
  setup.notice.model_unusable: >-
    La calibración guardada no se puede usar. Calibra otra vez o restaura una anterior.
  setup.notice.model_misfit: >-
    La calibración guardada se hizo con los electrodos $subject, a $detail Hz, y no sirve con esta
    placa. Cambia la placa o calibra otra vez.

  menu.title: El menú
  menu.save: Guardar
  menu.undo: Deshacer cambios
  menu.saved: Guardado en el archivo de la casa.
  menu.unsaved: Aún sin guardar.
  menu.empty: un submenú necesita al menos un icono.
  menu.label: Etiqueta
  menu.says: Lo que dice
  menu.picture: Imagen
  menu.no_picture: Sin imagen
  menu.photo: Foto
  menu.within: En qué menú
  menu.main: Menú principal
  menu.up: Subir
  menu.down: Bajar
  menu.remove: Quitar
  menu.submenu: Submenú
  menu.answer: Nueva respuesta
  menu.add_errand: Añadir un recado…
  menu.add_answer: Añadir una respuesta rápida
  menu.add_submenu: Añadir un submenú
  menu.read_only: >-
    El piso de ejemplo no se puede cambiar. Crea tu propio archivo con `bci-robot home example
    ARCHIVO` e indícalo con --home.

  task.go: Ir
  task.find: Buscar
  task.follow: Seguir
  task.bring: Traer

  training.days: Tus aciertos en la práctica, día a día. La línea discontinua es el azar.
  training.practice: Práctica
  training.practice_intro: >-
    Mientras la cruz esté encendida, imagina que abres y cierras la mano marcada. Siente el
    movimiento, pero no te muevas. Las barras crecen en verde si se reconoce la mano correcta.
  training.paddle: Juego de la pala
  training.paddle_intro: >-
    Devuelve la pelota. Cada vez que se encienda la cruz, imagina el lado al que debe ir la pala. Si
    repites el lado, va más rápido.
  training.speller: Deletreador
  training.speller_intro: >-
    Cada vez que se encienda la cruz, imagina el lado donde está iluminada tu letra. Tras cada
    letra, elige la izquierda para seguir o la derecha para deshacerla.
  training.paddle_cue: Lleva la pala debajo de la pelota
  training.speller_cue: Imagina el lado donde está iluminada tu letra
  training.imagine: Imagina ahora
  training.wait: Espera a la cruz
  training.paused: En pausa
  training.trial: Intento
  training.half: A la mitad
  training.whole: Al final
  training.hit_rate: aciertos
  training.warming_up: aprendiendo, aún sin barras
  training.returns: devueltas
  training.last_score: última partida
  training.best_score: récord
  training.game_over: Se escapó. Viene otra pelota
  training.undo: Deshacer
  training.fitting: Ajustando el modelo
  training.rest: Descansa. Tarda unos segundos.
  training.practice_over: Fin de la práctica
  training.practice_stopped: Se detuvo la práctica
  training.paddle_over: Fin del juego
  training.paddle_stopped: Se detuvo el juego
  training.speller_over: Fin del deletreo
  training.speller_stopped: Se detuvo el deletreo
  training.hits_of: $hits de $trials
  training.hits: aciertos en la práctica
  training.why_differ: >-
    ¿Por qué dos cifras? Los aciertos vienen de un método rápido que aún estaba aprendiendo. La
    cifra prevista es la del decodificador completo, ajustado después y probado con intentos que no
    había visto. Con pocos intentos, ambas son aproximadas.
  training.remedy: >-
    Comprueba que los electrodos están en C3, Cz y C4, y que llevan esos nombres. Imagina la
    sensación del movimiento y vuelve a practicar.
  training.unfitted: No se ajustó ningún modelo, porque la práctica no llegó al final.
  training.best_returns: devueltas en la mejor partida
  training.last_returns: en la última
  training.games: partidas
  training.spelled: deletreado
  training.nothing_spelled: No se deletreó nada.
  training.gave_up: No llegó EEG en cinco minutos. Comprueba que el casco está encendido, cargado y cerca.
  training.again: Otra vez
  training.finish: Terminar
  training.ended: El programa ha terminado. Para volver a entrenar, ejecuta
  training.usable: "Imaginación motora: lista para usar"
  training.not_usable: "Imaginación motora: aún no se puede usar"
  training.right: aciertos previstos
  training.no_eeg: No llega EEG.
  training.dead: Revisa los electrodos. Sin señal de
  training.start_with: Se inicia con
