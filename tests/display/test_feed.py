from bci_robot.display.page.feed import Feed
from bci_robot.display.page.files import Files
from bci_robot.display.page.hub import Hub, encode
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Speech
from bci_robot.messages.setup import SetupStatus


def test_one_persons_history_is_not_shown_to_the_next():
    hub = Hub()
    feed = Feed(hub, Files({}), Words())

    def sent_to_a_new_page():
        return encode(hub.take(hub.join(lambda: None)))

    for message in (SetupStatus("use", "ana"), Speech("I am in pain"), SetupStatus("board", "ana")):
        feed.show(message)
    assert "in pain" in sent_to_a_new_page()
    feed.show(SetupStatus("board", "ben"))
    assert "in pain" not in sent_to_a_new_page()
