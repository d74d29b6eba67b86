//! The actions that wait for the bus to fall idle, in order.

use std::collections::VecDeque;

use super::Ticket;
use super::history::Gesture;
use crate::action::{Action, Kind};
use crate::board::Board;

/// An action that has been accepted.
#[derive(Debug)]
pub(super) struct Order {
    pub(super) action: Action,
    pub(super) ticket: Ticket,
    /// The undo step that it belongs to, however long it waits.
    pub(super) gesture: Gesture,
    /// Whether the unknown registers that it builds on have been asked for.
    pub(super) has_read: bool,
}

#[derive(Debug, Default)]
pub(super) struct Inbox(VecDeque<Order>);

impl Inbox {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds `order`. It replaces a last one of the same subject, so a slow bus has no backlog.
    pub(super) fn push(&mut self, mut order: Order) {
        let kind = Kind::of(&order.action);
        let is_outdated = |last: &mut Order| {
            kind.subject.is_some() && last.ticket == order.ticket && Kind::of(&last.action) == kind
        };
        order.has_read = self.0.pop_back_if(is_outdated).is_some_and(|last| last.has_read);
        self.0.push_back(order);
    }

    pub(super) fn push_first(&mut self, order: Order) {
        self.0.push_front(order);
    }

    pub(super) fn pop(&mut self) -> Option<Order> {
        self.0.pop_front()
    }

    /// Keeps only the actions that open or edit a board.
    pub(super) fn drop_bus_work(&mut self) {
        use Action::{EditBoard, OpenBoard, Resume};
        self.0.retain(|order| matches!(order.action, EditBoard(_) | OpenBoard(_) | Resume(_)));
    }

    /// The last board that is waiting to take the place of the present one.
    pub(super) fn next_board(&self) -> Option<&Board> {
        self.0.iter().rev().find_map(|order| match &order.action {
            Action::EditBoard(board) | Action::OpenBoard(board) => Some(&**board),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::FixtureId;

    #[test]
    fn a_newer_edit_replaces_the_last_only_of_the_same_subject_and_ticket() {
        let (mut inbox, [mine, yours]) = (Inbox::default(), <[Ticket; 2]>::default());
        let code = |emitter, code| Action::Code { fixture: FixtureId(0), emitter, code };
        let sent = [(0, 1, &mine), (0, 2, &mine), (1, 3, &mine), (1, 4, &yours)];
        for (emitter, value, ticket) in sent {
            let (action, ticket) = (code(emitter, value), ticket.clone());
            inbox.push(Order { action, ticket, gesture: Gesture::default(), has_read: false });
        }
        let kept: Vec<_> = std::iter::from_fn(|| inbox.pop()).map(|order| order.action).collect();
        assert_eq!(kept, [code(0, 2), code(1, 3), code(1, 4)]);
    }
}
