"""Where the page is served, and what it does."""

from pydantic import Field

from bci_robot.config.strict_model import StrictModel

MAX_LAG_S = 0.3


class PageSettings(StrictModel):
    serve: bool = Field(True, description="serve the page")
    host: str = Field("127.0.0.1", description="the address to listen on")
    port: int = Field(8765, ge=0, le=65535, description="the port; 0 takes a free one")
    open_browser: bool = Field(True, description="open the page in the default browser")
    speak: bool = Field(True, description="say the robot's words aloud")
    lag_s: float = Field(
        0.0, ge=-MAX_LAG_S, le=MAX_LAG_S, description="the display's lag, from the timing check"
    )
    textured: bool = Field(False, description="show codes as a low-contrast texture")
    patch: bool = Field(False, description="light a corner for a photodiode with every flash")
