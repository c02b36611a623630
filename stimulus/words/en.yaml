# What the dialogue shows and says. A home file's `words` replace single entries.
# $label is the icon's label, $place a place's, $reason a `reason.` entry.
words:
  cell.wake: Wake
  cell.quit: Quit
  cell.sleep: Sleep
  cell.say: Say
  cell.recalibrate: Recalibrate
  cell.help: Help
  cell.stop: Stop
  cell.carry_on: Carry on
  cell.yes: "Yes"
  cell.no: "No"
  cell.back: Back
  cell.seen: Lately seen
  cell.decline: Decline
  cell.space: Space
  cell.delete: Delete
  cell.speak: Speak

  prompt.setting_up: Getting ready
  prompt.asleep: Resting. Choose Wake when you need me
  prompt.choosing: What would you like?
  prompt.executing: Choose Stop to stop me
  prompt.checking_in: Choose Carry on, or Stop
  prompt.answering: Choose an answer, or Decline
  prompt.spelling: Spell, then choose Speak

  cue.ask: "Ask for: $label"
  cue.decline: "Choose $label, then answer No"
  cue.say: "Choose Say, spell “$label”, then choose Speak"
  cue.stop: Now stop the robot
  cue.idle: Ask for nothing. Ignore the menu
  cue.rest: Take a rest

  confirm.go: "$label: shall I go there?"
  confirm.find: "$label: shall I look for it?"
  confirm.bring: "$label: shall I bring it?"
  confirm.follow: "$label: shall I find and follow them?"
  confirm.help: I am calling for help. Yes fetches someone; No ends the call
  confirm.help.no_robot: I am calling for help. Yes keeps calling; No ends the call
  confirm.answer: "$label: is that your answer?"
  confirm.need_help: Do you need help?
  confirm.end_alarm: Shall I end the call for help?
  confirm.recalibrate: Shall we recalibrate?
  confirm.doubt: I keep misreading you. Shall we recalibrate?
  confirm.quit: Quit? Someone will have to start me again

  start.go: "On my way: $label."
  start.find: "Looking for: $label."
  start.bring: "Fetching: $label."
  start.follow: "Looking for: $label."
  start.help: Fetching help.

  phase.going: "On my way: $place."
  phase.retrying: The way is blocked. Trying another way.
  phase.waiting: Waiting for my navigation to be ready.
  phase.undocking: Leaving my dock.
  phase.searching: "Going to look: $place."
  phase.looking: "Looking round: $place."
  phase.approaching: "I see it: $label."
  phase.approaching.person: "I see them: $label."
  phase.returning: Coming back to you.
  phase.following: "Following: $label."
  phase.lost: "I have lost sight of them. Looking again."
  phase.listening: Someone is speaking to me.
  phase.asking: "Asking for it to be put on my tray: $label."
  phase.seeking_helper: "Looking for someone to help: $place."
  phase.picking: "Picking it up: $label."
  phase.carrying: "Bringing it to you: $label."
  phase.handing_over: "Handing it over: $label."
  phase.paused: Waiting.

  done.go: "I have arrived: $label."
  done.go.goal_occupied: "I am as near as I can get: $label. Something is in the way."
  done.find: "Found: $label. Where: $place."
  done.bring: "Here it is: $label."
  done.skill: "Done: $label."
  done.follow: "I have stopped following: $label."
  done.help: I found someone and asked them to come.
  stopped: Stopped.
  stopped.electrodes: I have stopped, because the electrodes are being checked.
  stopped.calibration: I have stopped, because of a new calibration.
  practised: "I understood: $label. This was practice: I stay here until I can read you reliably."
  practised.help: The alarm is sounding. I cannot fetch anyone until I can read you reliably.
  failed: "I could not do that: $label. $reason"

  reason.unknown_target: It is not in the robot's home file.
  reason.busy: I was still busy with something else.
  reason.navigator_absent: My navigation is not running.
  reason.ungated: I may not drive, since Nav2 is wired past my safety gate. Please have its cmd_vel_out_topic corrected.
  reason.navigator_inactive: My navigation is not active.
  reason.no_reply: The robot did not answer.
  reason.not_localised: I do not know where I am.
  reason.off_map: That is off my map.
  reason.goal_occupied: There is no room for me there.
  reason.no_path: There is no way to get there.
  reason.blocked: The way is blocked.
  reason.not_found: I looked everywhere I know, and found nothing.
  reason.person_lost: I lost sight of them.
  reason.timed_out: It took too long.
  reason.link_lost: I lost contact with part of the system, so I stopped.
  reason.navigation_failed: My navigation gave up.
  reason.battery_low: My battery is too low. I can still fetch help.
  reason.undock_failed: I could not leave my dock.
  reason.dock_failed: I could not get onto my dock.
  reason.taken_over: An operator is driving me.
  reason.nobody_came: "Nobody came to put it on my tray. It is here: $place."
  reason.dropped: "I dropped it. It is near here: $place."
  reason.pick_failed: "I could not pick it up. It is here: $place."
  reason.hand_over_failed: I brought it, but could not hand it over.
  reason.skill_absent: The part that does it is not running.
  reason.skill_invalid: The home file describes it wrongly. Please have it checked.
  reason.skill_failed: It did not work.
  reason.not_cancelled: It did not stop when I told it to.
  reason.no_answer: You did not answer, so I stopped.
  reason.input_lost: You could not have stopped me, so I stopped.

  input.eeg: I cannot read the headset. Waiting for it.
  input.display: The screen or the lights are not ready. Waiting for them.
  input.model: There is no calibration yet.
  input.display.lights_off: >-
    Flashing is switched off, so you cannot choose. Someone must allow it on the page.
  input.display.no_page: >-
    No page shows the menu, so you cannot choose. Please, someone, open the Person view.
  input.display.hidden: >-
    The page is hidden, so you cannot choose. Please, someone, bring it to the front.
  input.display.screen: The screen cannot flash properly just now. Waiting for it.
  input.display.leds: The LED board is not ready. Waiting for it.

  # The robot says these to whoever is near it.
  ask.load: "Please put this on my tray, then press Loaded: $label."
  ask.come: "Please follow me and put this on my tray: $label. Where: $place."
  ask.thanks: Thank you.
  ask.dropped: "I have dropped this: $label."

  battery.low: My battery is low.
  dock.going: I am going to my dock. Choose anything to stop me.
  dock.failed: I could not get onto my dock. Please, someone, put me on it.

  signal.lost: Too much of the signal is lost. Bring the receiver closer, and charge the headset.
  signal.flat: Half of the electrodes or more give no signal. Check their cables.
  signal.off: The headset seems to be off the head. Put it back on.
  signal.noisy: The signal is too noisy. Check that the electrodes touch the skin, and that the jaw and neck are at rest.
  signal.supplier: The program that reads your selections is silent. Waiting for it.
  signal.no_evidence: I cannot tell what the person is choosing. Check the electrodes, or recalibrate.

  question.waiting: A question is waiting for you.
  question.answered: "Your answer: $label."
  question.declined: I will say that you did not answer.
  question.withdrawn: The question is no longer open.

  calling: I will keep calling for help.
  awake: I am listening.
  asleep: Going to sleep.
  asleep.doubt: I could not read you, so I am going to sleep. It may help to recalibrate.
  misfit: The signal no longer matches the calibration. Please check the headset, or recalibrate.
  asleep.trying: I think you are trying to wake me, but I cannot read you. Please, someone, check the headset.
  declined: All right, I will not.
  alarm: Help is needed! Please come now.
  alarm.ended: The call for help is over.
  alarm.help: The person has called.
  alarm.signal: I cannot read the person, so they cannot call.
  alarm.eeg: No EEG is arriving, so the person cannot call.
  alarm.display: The screen or the lights are off, so the person cannot call.
  alarm.node: Part of the program has failed and has not come back.
  alarm.robot: The robot does not answer.
  alarm.skill: A part of the robot was told to stop, and may still be moving.
  alarm.disk: The recording cannot be written. The disk may be full.
  alarm.learning: I have not learned to read the person, so they may be unable to call. Check the electrodes.
  alarm.setup: The set-up was left unfinished, so the person cannot call.
  alarm.no_answer: The person did not answer during an errand, nor since.
  alarm.test: This is a test of the alarm. Nobody needs help.
  helped: Someone has answered your call, so I have stopped.
  check_in: Are you still with me?
  awaiting_stop: Waiting, in case you want me to stop.
  carrying_on: Carrying on.
  recovering: Something unexpected happened. Let us start again.
  goodbye: Goodbye.

letters: ABCDEFGHIJKLMNOPQRSTUVWXYZ?.,
phrases:
  - Thank you
  - I am in pain
  - I am thirsty
  - Please move me
# For completion, the likeliest first.
vocabulary: >-
  I you please the want need help thank yes no water pain is am my to and not it me a can feel
  hello good more hot cold tired hungry thirsty toilet bed turn open close window door light music
  television phone call doctor nurse medicine sleep sit move head back leg arm hand foot neck eyes
  mouth chest stomach hurts itch breathe blanket pillow glasses drink eat tea coffee food love like
  sorry what when where who why how time today tomorrow tonight morning night now later again stop
  wait come go here there outside home family friend read book radio wash bath change left right up
  down off on with for this that have has was will would could are we they he she your all very
  little much too well better worse bad happy sad afraid comfortable uncomfortable quiet enough
  finished fine know think tell talk see look hear understand remember give take put make get bring
  stay leave visit about after before because but if in of or some something nothing day week
  birthday goodbye welcome weather news film game chair room kitchen garden warm sick dizzy

# What the page itself shows. In a home file's `words`, these keys begin with `page.`.
page:
  bar.stop: Stop
  bar.battery: Battery
  bar.charging: charging
  bar.lights_off: Lights off
  bar.lights_on: Allow flashing
  bar.stop_key: Space
  bar.full_screen: Full screen
  bar.views: Views
  bar.profile: "Profile: $name"
  bar.nobody: none yet

  notice.taken_over: An operator is driving the robot. Stop ends that.
  notice.storage_low: The disk is filling up. Move old recordings away, or set storage.keep_days.
  notice.ended: bci-robot has ended, and the robot is stopped. Nothing here can call for help.
  notice.host_silent: bci-robot has fallen silent, so the person cannot call for help.
  notice.lights_off: Flashing is off.
  notice.watching: Another page shows the menu to the person. This one only watches.
  notice.take_over: Use this page instead
  notice.link_lost: No connection to bci-robot, so this page cannot stop the robot. Trying again…
  notice.link_refused: bci-robot was restarted. Open the new address that it printed.
  notice.bad_address: This address is incomplete or out of date
  notice.bad_address_fix: >-
    Open the whole address that bci-robot printed. Its token is new each time it starts.
  learning.robot_stays: Still learning to read you, so the robot stays. Practise with different icons. You can spell and call for help.
  learning.progress: Progress in learning to read you
  notice.no_eeg: No EEG is arriving.
  notice.not_recording: The EEG is not being recorded.

  alarm.title: Help is needed now
  alarm.end: "I am here: end the alarm"
  alarm.test: Test the remote alarm

  break.mark: "Planned break, with no alarm for faults:"
  break.short: 15 min
  break.hour: 1 hour
  break.night: 10 hours
  break.end: End the break
  break.on: "Planned break: no fault raises the alarm."

  warning.title: Flashing light can cause seizures
  warning.risk: >-
    This system uses flashing and flickering light. It can provoke a seizure, even in someone who
    has never had one. Do not use it if anyone who can see the lights has epilepsy or is sensitive
    to light.
  warning.codes: >-
    Coded flicker (c-VEP) has much of its energy at 15-25 Hz, the most provocative band, even at low
    contrast.
  warning.advice: >-
    Stay with the person. End the flashing at any sign of dizziness, nausea, twitching or changes in
    vision. This is a research tool, not a medical device.
  warning.key: ends all flashing at once, as does “Lights off”.
  warning.accept: "I understand: allow flashing"
  warning.decline: Not now

  answer.legend: Look at the light with that number on the board.
  answer.choice: your choice
  answer.flashes: Look at $choice and count its flashes.
  answer.serial: Watch the centre, and count each time $choice appears.
  answer.flicker: Look at the light next to $choice.
  answer.board: >-
    Note the number next to $choice, and look at the light with that number on the board.
  answer.codes: Look steadily at $choice while it flickers.
  answer.task: When the cross lights up, imagine the movement named above $choice.
  answer.presses: $press when $choice lights up.
  answer.presses_rows: $press when the row with $choice lights up, and again when it is lit alone.
  answer.presses_stop: $press at any time to stop the robot.
  answer.supplied: Select $choice with your own device.
  answer.press.key: Press the switch
  answer.press.blink: Blink three times
  answer.press.clench: Clench your jaw
  answer.wait: Wait until the screen brightens.
  answer.groups: That picks its group, which then splits up.
  answer.sides: It takes several turns, and the sides can swap.
  answer.again: "It is asked $times times and moves about: this is $now of $times."
  answer.then: "Once the robot moves: $how"

  cue.skip: Skip
  cue.idle: Rest. Look at none of them

  option.back: Back
  option.left: Left hand
  option.right: Right hand
  option.light: Light

  time.seconds_left: s left
  time.minutes_left: min left

  view.training: Training
  view.person: Person
  view.operator: Operator
  view.overview: Overview
  view.menu: Menu
  view.timing: Timing

  marked.flashes: Look at the marked cell and count its flashes
  marked.serial: Note the marked icon, then count each time it appears in the centre
  marked.flicker: Look at the marked light
  marked.codes: Look at the marked cell
  marked.task: When the cross lights up, imagine moving the marked hand
  marked.presses: Press the switch when your row lights up, then your cell
  marked.supplied: Select the marked cell

  title.task: Motor imagery

  screen.measuring: Measuring the screen's refresh rate.
  screen.hidden: The page is hidden. Bring its tab to the front.
  screen.no_vsync: >-
    The browser's frames do not follow the screen. Turn on vsync and hardware acceleration, and
    avoid remote desktops.
  screen.slow: The screen refreshes too slowly. Plug the computer in and turn off power saving.
  screen.dropping: The browser drops most frames. Close other programs, or make the window smaller.
  screen.silent: The page does not hear the dialogue. Check that bci-robot is still running.
  screen.cut_short: The flashing was interrupted. It starts again in a moment.
  screen.no_page: No page shows the menu. Open the Person view.
  screen.frozen: The page has stopped answering. Reload it.
  screen.lights_off: Flashing is off until the seizure warning is acknowledged on the page.
  screen.changed: Another page now shows the menu.
  screen.ended: The page's server has ended.

  status.title: Status
  status.person: Person
  status.errand: Errand
  status.robot: Robot
  status.headset: Headset
  status.screen: Screen
  status.leds: LED board
  status.remote: Remote alarm
  status.recording: Recording
  status.storage: Disk
  status.unheard: Not known
  status.silent: The program does not answer, so they cannot choose
  status.cut_off: Cannot choose just now
  status.unreadable: Cannot be read just now
  status.no_headset: Not needed
  status.signal: The signal is good
  status.poor: Poor signal from $names
  status.stream: $hz samples a second, $lost lost
  status.mirror: Only mirrors a simulation
  status.screen_ready: "Ready: $hz Hz, $dropped frames dropped"
  status.no_leds: None in use
  status.ready: Ready
  status.not_recording: "Off"
  status.recording_to: To $file
  status.not_measured: Not measured
  status.room: $gb GB recorded, room for $days more days
  status.no_position: It has stopped reporting where it is

  state.setting_up: Being set up
  state.asleep: Resting, and can wake the menu or call
  state.choosing: Choosing from the menu
  state.confirming: Answering Yes or No
  state.executing: Waiting, and can choose Stop
  state.checking_in: Being asked whether to carry on
  state.stopping: Waiting for the robot to stop
  state.reporting: Hearing the outcome
  state.spelling: Spelling a message
  state.answering: Answering a question
  state.confirming_answer: Confirming their answer
  state.recovering: Waiting for the menu to start again
  state.ended: Has quit the program

  gate.open: Allowed to move
  gate.no_task: Standing still, with nothing to do
  gate.no_goal: Standing still, with nowhere to drive just now
  gate.stopped: Stopped, until a new errand is confirmed
  gate.paused: Waiting until the person is able to stop it
  gate.unconfirmed: Standing still, since this errand needs no driving
  gate.taken_over: Stopped, since an operator took it over
  gate.no_heartbeat: Held still, since it does not hear this computer
  gate.link_lost: Stopped, since it lost contact with this computer

  remote.off: Not set up
  remote.ready: Set up
  remote.calling: Calling…
  remote.delivered: The last call got through
  remote.failed: The last call did not get through

  errand.none: None just now
  errand.under_way: Under way
  errand.failed: Failed.

  remedy.other: The person can ask again. If it keeps failing, run bci-robot doctor.
  remedy.unknown_target: Give the robot the same home file as this computer.
  remedy.busy: Wait until the robot stands still. Then the person can ask again.
  remedy.navigator_absent: Start the robot's navigation.
  remedy.navigator_inactive: Restart the robot's navigation.
  remedy.ungated: Ask whoever set the robot up to correct its wiring.
  remedy.no_reply: Check that the robot is switched on and on the network.
  remedy.not_localised: Set the robot's position on its map again.
  remedy.off_map: Correct that place in the home file.
  remedy.goal_occupied: Clear the floor at that place. Then the person can ask again.
  remedy.no_path: Open the doors on the way. Then the person can ask again.
  remedy.blocked: Clear the robot's way and open the doors. Then the person can ask again.
  remedy.not_found: Look for it yourself, or put it where the robot's camera can see it.
  remedy.person_lost: Ask them to walk slowly and stay in the robot's sight.
  remedy.timed_out: See whether the robot is stuck. Then the person can ask again.
  remedy.link_lost: Check the network between this computer and the robot.
  remedy.navigation_failed: See whether the robot is stuck, and clear the floor round it.
  remedy.battery_low: Let the robot charge.
  remedy.undock_failed: Clear the floor in front of the dock.
  remedy.dock_failed: Put the robot on its dock.
  remedy.taken_over: Wait until the operator gives the robot back, or press Stop.
  remedy.nobody_came: Please take it to the person.
  remedy.dropped: Please pick it up and take it to the person.
  remedy.pick_failed: Please take it to the person.
  remedy.hand_over_failed: Please take it from the robot and give it to the person.
  remedy.skill_absent: Start the robot's program for this errand.
  remedy.skill_invalid: Run bci-robot home check on the home file.
  remedy.not_cancelled: It may still be moving. Use the robot's own emergency stop.
  remedy.no_answer: Go and see how the person is.
  remedy.input_lost: Check the person's headset and screen.

  stopped.eeg: Stop was given by the person's own selection.
  stopped.press: Stop was given with the person's switch.
  stopped.page: Stop was given with the page's button.
  stopped.command: Stop was given with `bci-robot stop`.
  stopped.unanswered: Stop was given because the person could not be asked.
  stopped.shutdown: Stop was given because bci-robot ended.
  stopped.study: Stop was given by the study, whose cue had ended.
  stopped.other: Stop was given by $source.

  history.title: History
  history.empty: Selections and the robot's words appear here.
  history.chose: Chose
  history.sure: ($share sure)
  history.earlier: Show earlier
  history.note: "Note: $text"
  history.note_field: Note
  history.add_note: Add a note to the log

  evidence.title: Likeliest choice
  evidence.hint: How sure the reading is so far. Once it is sure, that is chosen.
  evidence.none: Nothing is being read just now.
  evidence.idle: None of them
  evidence.group: $label and $count more

  floor.title: Floor plan
  floor.user: Person
  floor.robot: Robot
  floor.goal: "Goal: $label"
  floor.key.user: The person
  floor.key.robot: Robot
  floor.key.goal: Its goal
  floor.key.track: Its track
  floor.key.person: Others

  traces.title: Brain signal (EEG)
  traces.hint: Small, even waves are good; flat or tall ones are not. $seconds s, $uv µV a row.

  timing.title: Timing check
  timing.intro: A screen lights up some time after the browser draws. This measures how long.
  timing.wire: >-
    Wire a photodiode to a spare channel of the amplifier, with nobody wearing the headset.
  timing.tape: Tape it over the square in the bottom left corner, on the screen the person will use.
  timing.run: Start the check. It takes about 15 seconds and finds the channel by itself.
  timing.start: Start the check
  timing.interrupted: The check was interrupted. Keep this tab in front and start again.
  timing.lag: lag
  timing.jitter: jitter (SD)
  timing.saw: saw $seen of $all flashes
  timing.keep: "To keep the correction, put this in the settings, then calibrate:"
  timing.correct: Correct for it now
  timing.screen: "This screen: $hz Hz, $dropped frames dropped."
  timing.measuring: This screen is being measured.
  timing.correction: "Correction in use: $lag."
  timing.no_eeg: No EEG arrived. Connect the board first.
  timing.too_few: Too few flashes were recorded. Let the check run to its end.
  timing.no_channel: >-
    No channel follows the patch. Hold the photodiode flat on it, shield it from other light, and
    check that its channel is in the montage.
  timing.too_long: The lag is over 0.3 s. Use another screen or its game mode.

  camera.title: Robot's camera
  camera.silent: No picture from the robot
  camera.off: Off between errands
  camera.hidden: Turned off in the settings
  camera.loaded: "Loaded:"

  head.title: Electrodes
  head.map: Head map
  head.waiting: Waiting for the board.
  head.all_good: All $count electrodes are good.
  head.good: good
  head.noisy: "noisy: add gel, part the hair, keep still"
  head.mains: "mains hum: press it down, move away from power cables"
  head.flat: "flat: check its lead"
  head.railed: "off the scale: no contact with the skin"
  head.missing: "no data: check its lead"
  head.hint: From above, nose at the top. Green is good.

  profile.who: Who is using it?
  profile.advice: >-
    Each person needs a profile of their own. It keeps their calibration for the next day.
  profile.label: "Profile:"
  profile.change: Change
  profile.back: Back
  profile.calibrated: Calibrated
  profile.rehearsed: Calibrated in a rehearsal only
  profile.uncalibrated: Not calibrated yet
  profile.add_label: Name of a new person
  profile.add: Add the profile
  profile.rename: Rename
  profile.rename_named: Rename $name
  profile.new_name: New name for $name
  profile.delete: Delete
  profile.delete_named: Delete $name
  profile.delete_title: Delete the profile $name?
  profile.delete_warning: >-
    Its calibrations, history and recordings ($count) go with it. They stay on this computer under
    “Deleted profiles”, from where you can bring them back.
  profile.keep: Keep it
  profile.deleted: Deleted profiles
  profile.undelete: Bring back

  board.field.board: Board
  board.field.serial_port: Serial port
  board.field.mac_address: Bluetooth address
  board.field.ip_address: IP address
  board.field.ip_port: IP port
  board.field.channels: Electrodes
  board.simulated: "No headset: a simulated person"
  board.loading: Loading the list…
  board.choose: Choose…
  board.electrodes_hint: >-
    Where each of the board's inputs really sits on the head, in order. Write - for an unused one.
  board.more: More connection options
  board.connect: Connect
  board.retry: Retry
  board.connecting: Connecting…
  board.no_list: The list of boards cannot be loaded. Run bci-robot doctor.
  board.bad_port: “IP port” is a number up to 65535.
  board.bad_electrodes: Give at most 256 short electrode names, with commas between them.
  board.doubt: Are these names right?
  board.did_you_mean: "“$name”: Did you mean $meant?"
  board.no_such_electrode: “$name” is not a known place on the head, such as Cz or PO7.
  board.correct: Correct them
  board.edit: Edit them
  board.as_typed: Keep them as typed
  board.problem.needs: Fill in “$subject” first.
  board.problem.invalid: “$subject” is not valid. Correct it, and connect again.
  board.problem.setting: >-
    This board needs the setting eeg.$subject, which only a settings file can give.
  board.problem.unknown: There is no board “$subject”. Choose one from the list.
  board.problem.library: The software for this board does not load. Run bci-robot doctor.
  board.problem.no_port: >-
    The board's port cannot be opened. Plug in its dongle, and check “Serial port”.
  board.problem.in_use: Another program is using the board. Close it.
  board.problem.options: The board does not accept these details. Check its address or its port.
  board.problem.unreachable: >-
    The board does not answer. Check that it is on, charged, in range and not in use.
  board.problem.channel_count: >-
    “Electrodes” has $subject names, but the board has $detail inputs. Name each in order, with -
    for an unused one.
  board.problem.channel_twice: “Electrodes” has $subject twice. Give each its own name.
  board.problem.silent: The board sends nothing. Check that it is on, charged and in range.
  board.problem.lossy: Samples keep being lost. Bring the receiver closer.
  board.problem.volts: >-
    The signal is a million times too small. Check that the right board is chosen.
  board.problem.lsl_volts: >-
    The stream is in volts, but does not say so. Start again with --set eeg.lsl_unit=V.
  board.problem.lsl_none: >-
    No EEG stream is found. Start the headset's own program, and switch on its LSL output.
  board.problem.lsl_several: >-
    Several streams are found: $subject. Close the others, or start again with --set
    eeg.lsl_name=NAME.
  board.problem.lsl_gone: The stream does not answer. Start the headset's own program again.

  setup.steps: Steps of the set-up
  setup.step.profile: Profile
  setup.step.board: Board
  setup.step.electrodes: Electrodes
  setup.step.calibration: Calibration
  setup.step.verdict: Verdict
  setup.action.board: Change the board
  setup.action.check: Start the short check
  setup.action.check_again: Repeat the check
  setup.action.recalibrate: Recalibrate
  setup.action.electrodes: Check the electrodes
  setup.action.cancel: Cancel
  setup.action.calibrate: Calibrate
  setup.action.calibrate_again: Calibrate again
  setup.action.practise: Practise once
  setup.action.practise_again: Practise again
  setup.action.end_practice: Back to the instructions
  setup.action.begin: Start calibrating
  setup.action.carry_on: Carry on now
  setup.action.use: Start using it
  setup.action.use_earlier: Keep the earlier calibration
  setup.action.skip_check: Skip the check
  setup.technical: Technical detail
  setup.minutes: $count min
  setup.seconds: $count s
  setup.part: Part $number of $count
  setup.board: Connect the headset
  setup.board_advice: Put the headset on, switch its board on and plug in its dongle.
  setup.electrodes: Check the electrodes
  setup.electrodes_advice: Adjust each one until it turns green.
  setup.next.calibrate: >-
    Next comes the calibration, which teaches the system this person's responses.
  setup.next.check: >-
    A short check tells whether the calibration still works. The person follows the marks, as in
    calibration.
  setup.next.failed: >-
    This calibration failed its last check. The robot stays still until you calibrate again, or the
    check is passed.
  setup.poor.title: "$count of $all electrodes are not good: $names"
  setup.poor.no_eeg: No EEG is arriving
  setup.poor.warning: The result will probably be poor, and the person would have to do it again.
  setup.poor.fix: Fix that first
  setup.poor.anyway: Go on anyway
  setup.errand.title: The robot is on an errand
  setup.errand.warning: >-
    Opening the set-up stops it where it is, and the person will have to ask again.
  setup.errand.wait: Let it finish
  setup.errand.cancel: Stop it, and check the electrodes
  setup.errand.recalibrate: Stop it, and recalibrate
  setup.earlier.title: Earlier calibrations
  setup.earlier.advice: Restoring one keeps the present one in this list.
  setup.earlier.failed: failed its check
  setup.earlier.restore: Restore
  setup.brief.title: Before you begin
  setup.brief.rest: First, a rest
  setup.brief.rest_advice: >-
    That part is done. Let the person close their eyes for half a minute. The next task is
    different.
  setup.brief.tell: "Tell the person:"
  setup.brief.tell.flashes: >-
    One cell gets a yellow frame. Look at it, and count silently each time it lights up. Ignore the
    others.
  setup.brief.tell.serial: >-
    One cell gets a yellow frame. Then watch the centre, and count silently each time that cell
    appears.
  setup.brief.tell.flicker: >-
    One light gets a yellow frame. Look straight at it until it stops flickering. There is nothing
    to count.
  setup.brief.tell.codes: >-
    One cell gets a yellow frame. Look straight at it while all the cells flicker. There is nothing
    to count.
  setup.brief.tell.task: >-
    One hand gets a yellow frame. While the cross is lit, imagine the feel of squeezing that hand.
    Do not move it.
  setup.brief.idle: When none has a frame, rest your gaze between them.
  setup.brief.still: Relax your jaw, and blink in the pauses if you can.
  setup.brief.screen: Put the screen at eye level, an arm's length away.
  setup.brief.leds: With an LED board, the screen shows the number of the light to look at.
  setup.brief.time: This takes about $usual, and at most $most if the signal is weak.
  setup.brief.later: After a rest, the remainder takes about $usual.
  setup.brief.check_time: This takes at most $most.
  setup.brief.practice: A practice trial shows what it is like, and does not count.
  setup.brief.practised: Start when the person is ready.
  setup.brief.countdown: It starts by itself in $count s.
  setup.progress: Progress
  setup.running.practice: Practice, which does not count
  setup.running.check: Short check
  setup.running.calibrating: Calibrating
  setup.left.usual: about $usual left, at most $most
  setup.left.extra: ends as soon as it is good enough, in at most $most
  setup.left.check: at most $most left
  setup.fitting: Fitting the model
  setup.fitting_advice: The person can rest their eyes. This takes a few seconds.
  setup.verdict: Verdict
  setup.right: right
  setup.expected_right: expected right
  setup.per_selection: per selection
  setup.trials: trials
  setup.report: Open the report
  setup.usable: "$title: ready to use"
  setup.not_usable: "$title: not usable"
  setup.check_failed: >-
    $right of $count right. An electrode may have moved, or the person may be tired.
  setup.outcome.ready: >-
    From here on, the person selects alone. The red button stops the robot at any time.
  setup.outcome.held: The robot stays still until there is a calibration that works.
  setup.outcome.earlier: What failed has replaced nothing. The earlier calibration is still there.
  setup.cause.no_flash_response: >-
    No reliable response to the flashes. Check the electrodes at Cz, Pz and Oz, and remind the
    person to count.
  setup.cause.no_light_response: >-
    No reliable response to the lights. Check the electrodes at Oz, O1 and O2, and that the person
    looks straight at the light.
  setup.cause.no_code_response: >-
    Little response to the flicker. Check the electrodes at the back of the head, and that the
    person looks straight at the cell.
  setup.cause.weak: >-
    The response is weak, so selections will be slow or fail. Calibrating again after a rest may
    help.
  setup.cause.few_trials: There were too few good trials to tell a response from luck.
  setup.cause.idle: >-
    Lights are selected while the person rests. Move them out of the resting gaze, and their cables
    away from the electrodes.
  setup.cause.weak_light: There is little response to $subject. Try another frequency there.
  setup.cause.no_motor_channel: >-
    No electrode is known to lie over the motor cortex. Use C3, Cz and C4, and name them so under
    “Electrodes”.
  setup.cause.alike: >-
    The two hands cannot be told apart. Check the electrodes at C3 and C4. The person should imagine
    how the movement feels, not how it looks.
  setup.cause.copies: >-
    $subject carries markers, not EEG. Change the board, and write - for it under “Electrodes”.
  setup.cause.other: The calibration did not work. Check the electrodes, and calibrate again.
  setup.notice.no_name: A profile needs a name. Type one.
  setup.notice.long_name: A name may have $subject characters. Shorten it.
  setup.notice.name_taken: >-
    There is a profile $subject already. Pick it from the list, or type another name.
  setup.notice.name_in_use_again: The name $subject is in use again. Rename that profile first.
  setup.notice.no_such: There is no profile $subject. Pick one from the list.
  setup.notice.not_deleted: That profile is not among the deleted ones any more.
  setup.notice.recorded_to: $subject is being recorded to. Pick another profile first.
  setup.notice.not_moved: >-
    The profile cannot be changed, and is as it was. Close any program that uses it, and try again.
  setup.notice.busy: A report is still being written. Try again in a moment.
  setup.notice.disk: The profile cannot be written. Check that the disk has room.
  setup.notice.renamed: $subject is now $detail, with all that belongs to the profile.
  setup.notice.deleted: $subject is now under “Deleted profiles”.
  setup.notice.undeleted: $subject is back in the list.
  setup.notice.replaced: >-
    The calibration that this replaces is kept, under “Earlier calibrations” on the electrodes'
    screen.
  setup.notice.restored: The earlier calibration is restored.
  setup.notice.not_kept: That calibration is not kept any more.
  setup.notice.not_saved: >-
    The calibration works, but could not be saved for another day. Check that the disk has room.
  setup.notice.check_not_saved: The check's result could not be saved. Check that the disk has room.
  setup.notice.model_unusable: >-
    The saved calibration cannot be used. Calibrate again, or restore an earlier one.
  setup.notice.model_misfit: >-
    The saved calibration was made with the electrodes $subject, at $detail Hz, and does not fit
    this board. Change the board, or calibrate again.

  menu.title: The menu
  menu.save: Save
  menu.undo: Undo changes
  menu.saved: Saved in the home file.
  menu.unsaved: Not saved yet.
  menu.empty: a submenu needs at least one icon.
  menu.label: Label
  menu.says: What it says
  menu.picture: Picture
  menu.no_picture: No picture
  menu.photo: Photo
  menu.within: In which menu
  menu.main: Main menu
  menu.up: Move up
  menu.down: Move down
  menu.remove: Remove
  menu.submenu: Submenu
  menu.answer: New answer
  menu.add_errand: Add an errand…
  menu.add_answer: Add a quick answer
  menu.add_submenu: Add a submenu
  menu.read_only: >-
    The example flat cannot be changed. Make a home file of your own with `bci-robot home example
    FILE`, and name it with --home.

  task.go: Go
  task.find: Find
  task.follow: Follow
  task.bring: Bring

  training.days: Your hits in practice, day by day. The dashed line is chance.
  training.practice: Practice
  training.practice_intro: >-
    While the cross is lit, imagine opening and closing the marked hand. Feel the movement, but keep
    still. The bars grow green when that hand is recognised.
  training.paddle: Paddle game
  training.paddle_intro: >-
    Return the ball. Each time the cross lights up, imagine the side the paddle should move to. The
    same side twice makes it fast.
  training.speller: Speller
  training.speller_intro: >-
    Each time the cross lights up, imagine the side where your letter is lit. After each letter,
    choose left to go on or right to undo it.
  training.paddle_cue: Steer the paddle under the ball
  training.speller_cue: Imagine the side where your letter is lit
  training.imagine: Imagine now
  training.wait: Wait for the cross
  training.paused: Paused
  training.trial: Trial
  training.half: Half trial
  training.whole: Whole trial
  training.hit_rate: hit rate
  training.warming_up: learning, no bars yet
  training.returns: returns
  training.last_score: last game
  training.best_score: best
  training.game_over: Missed. A new ball is coming
  training.undo: Undo
  training.fitting: Fitting the model
  training.rest: Rest. This takes a few seconds.
  training.practice_over: Practice is over
  training.practice_stopped: Practice was stopped
  training.paddle_over: The game is over
  training.paddle_stopped: The game was stopped
  training.speller_over: Spelling is over
  training.speller_stopped: Spelling was stopped
  training.hits_of: $hits of $trials
  training.hits: hits during practice
  training.why_differ: >-
    Why two figures? The hits came from a quick method that was still learning. The expected figure
    is for the full decoder, fitted afterwards and tested on trials that it had not seen. With few
    trials, both are rough.
  training.remedy: >-
    Check that the electrodes are on C3, Cz and C4, and are named so. Imagine the feel of the
    movement, and practise again.
  training.unfitted: No model was fitted, because the practice did not reach its end.
  training.best_returns: returns in the best game
  training.last_returns: in the last game
  training.games: games
  training.spelled: spelled
  training.nothing_spelled: Nothing was spelled.
  training.gave_up: No EEG came for five minutes. Check that the headset is on, charged and in range.
  training.again: Again
  training.finish: Finish
  training.ended: The program has ended. To train again, run
  training.usable: "Motor imagery: ready to use"
  training.not_usable: "Motor imagery: not usable yet"
  training.right: expected right
  training.no_eeg: No EEG is arriving.
  training.dead: Check the electrodes. No signal from
  training.start_with: Start this with
