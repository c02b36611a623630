"""What the person sees and hears: flash schedules, the page, LEDs and speech."""
