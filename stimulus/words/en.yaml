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
  failed: I could not do that. $reason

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
  alarm.setup: The set-up was left unfinished, so the person cannot call.
  alarm.no_answer: The person did not answer during an errand, nor since.
  alarm.test: This is a test of the alarm. Nobody needs help.
  helped: Someone has answered your call, so I have stopped.
  check_in: Are you still with me?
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
