"""Whose profile the set-up works on, and the carer's changes to the list of profiles."""

import math
from dataclasses import replace

from bci_robot.messages.notices import Notice
from bci_robot.messages.setup import ProfileSummary, SetupAction, SetupStatus
from bci_robot.runtime.errors import BciRobotError, WordedError
from bci_robot.setup import profile_changes as changes
from bci_robot.setup.profiles import DEFAULT_USER, Profile, known_users, typed_name

ACTIONS = ("user", "choose", "add", "rename", "delete", "undelete")
SWEEP_AFTER_S = 3.0
"""By then the recorder and the log have heard that their profile was moved."""


class ProfileChoice:
    def __init__(self, user: str, board: str) -> None:
        self._board = board
        self.profile = Profile.of(user).wearing(board)
        self.anonymous = not user.strip()
        """Nobody has said who is there. A program may go on even so, as `DEFAULT_USER`."""
        self.refused = False
        """Somebody else was meant, so nothing may go on with this profile."""
        self._moves: list[changes.Move] = []
        self._sweep_at_s = math.inf

    def wear(self, board: str) -> None:
        self._board = board
        self.profile = self.profile.wearing(board)

    def act(self, action: SetupAction, recording: bool, now_s: float) -> Notice:
        """Raises `BciRobotError` if it is refused, and nothing is then changed on disk."""
        self.sweep(math.inf)
        match action.name:
            case "rename":
                old = changes.existing_profile(action.profile)
                self._moved(changes.rename_profile(old, action.value), now_s)
                if self.profile in old.both:
                    self.profile = Profile.of(typed_name(action.value)).wearing(self._board)
                    self.refused |= self.anonymous  # it is somebody's now
                return Notice("renamed", old.name, typed_name(action.value))
            case "delete":
                doomed = changes.existing_profile(action.profile)
                if self.profile in doomed.both and recording and doomed.name == DEFAULT_USER:
                    words = f"{doomed.name} is being recorded to. Pick another profile first."
                    raise WordedError(words, "recorded_to", doomed.name)
                self._moved(changes.delete_profile(doomed), now_s)
                if self.profile in doomed.both:
                    self.profile = Profile.of("").wearing(self._board)
                    self.anonymous = self.refused = True
                return Notice("deleted", doomed.name)
            case "undelete":
                return Notice("undeleted", changes.undelete_profile(action.value).name)
        try:
            self._take(self._meant_by(action))
        except BciRobotError:
            self.anonymous = self.refused = True
            raise
        return Notice()

    def sweep(self, now_s: float) -> None:
        if now_s >= self._sweep_at_s:
            for move in self._moves:
                move.sweep()
            self._moves, self._sweep_at_s = [], math.inf

    def described(self, status: SetupStatus) -> SetupStatus:
        status = replace(status, user=self.profile.name, anonymous=self.anonymous)
        users = known_users()
        if "user" not in status.actions:
            return replace(status, users=users)
        profiles = tuple(_summary(Profile.named(name)) for name in users)
        return replace(status, users=users, profiles=profiles, deleted=changes.deleted_profiles())

    @staticmethod
    def _meant_by(action: SetupAction) -> Profile:
        if action.name == "add":
            return changes.add_profile(action.value)
        if action.name == "choose":
            return changes.existing_profile(action.value)
        return Profile.of(typed_name(action.value))

    def _take(self, profile: Profile) -> None:
        self.profile = profile.wearing(self._board)
        self.anonymous = self.refused = False

    def _moved(self, moves: list[changes.Move], now_s: float) -> None:
        self._moves, self._sweep_at_s = moves, now_s + SWEEP_AFTER_S


def _summary(profile: Profile) -> ProfileSummary:
    real, rehearsal = (any(each.folder.glob("*.model")) for each in profile.both)
    n_recordings = sum(1 for each in profile.both for _ in each.recordings.glob("*.bcirec"))
    return ProfileSummary(profile.name, real, rehearsal, n_recordings)
