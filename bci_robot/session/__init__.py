"""What joins menus to decoders while someone wears the headset."""
