//! The features of an edit: each row joins some facts of its [`Place`], and a model has a weight
//! for each value of them. `previous`, `token` and `next` are the kinds around the edit.
//!
//! The number that starts a row only tells it from the others. Models store the rows' hashes, so a
//! number must keep its meaning, and a changed row takes a new one.

use super::place::{LINE_BREAK, Place};
use crate::model::{Feature, feature};

impl Place<'_> {
    pub fn insert_features(&self) -> Vec<Feature> {
        let (previous, next, spacing) = (self.kind(-1), self.kind(0), self.spacing(0));
        let ([opener, fit], [outer, outer_fit]) = (self.opener(0), self.opener(1));
        let (line, distance, failure) = (self.line_start(), self.distance_class(), self.failure());
        let mut features = self.filling_features(0);
        features.extend([
            feature(100, &[]),
            feature(101, &[previous]),
            feature(102, &[next]),
            feature(103, &[previous, next]),
            feature(104, &[spacing]),
            feature(105, &[spacing, previous]),
            feature(106, &[spacing, next]),
            feature(107, &[spacing, previous, next]),
            feature(108, &[opener, fit]),
            feature(109, &[opener, fit, next]),
            feature(110, &[opener, fit, previous]),
            feature(111, &[opener, fit, spacing]),
            feature(112, &[opener, fit, outer, outer_fit]),
            feature(113, &[line, spacing]),
            feature(114, &[distance]),
            feature(115, &[distance, failure]),
            feature(116, &[self.name(-1), spacing]),
            feature(117, &[spacing, self.spacing(1), next]),
            feature(118, &[spacing, self.spacing(-1), previous]),
            feature(119, &[self.line_start_name(), roughly(spacing)]),
            feature(120, &[self.callee(), fit, next]),
            feature(121, &[spacing, self.block_shape()]),
            feature(122, &[self.symptom(), previous, next]),
            feature(123, &[self.symptom(), roughly(spacing), u32::from(self.distance < 0)]),
        ]);
        features
    }

    pub fn delete_features(&self) -> Vec<Feature> {
        let (previous, token, next) = (self.kind(-1), self.kind(0), self.kind(1));
        let (space_before, space_after) = (self.spacing(0), self.spacing(1));
        let mut features = self.suspicion_features();
        features.extend([
            feature(200, &[]),
            feature(201, &[token]),
            feature(202, &[previous, next]),
            feature(203, &[previous, token]),
            feature(204, &[token, next]),
            feature(205, &[previous, token, next]),
            feature(206, &[self.kind(-2), previous, next]),
            feature(207, &[previous, next, self.kind(2)]),
            feature(208, &[token, space_before, space_after]),
            feature(209, &[self.class(), space_before, space_after]),
            feature(210, &[previous, next, roughly(space_before), roughly(space_after)]),
            feature(211, &[self.name(-1), next]),
            feature(212, &[previous, self.name(1)]),
            feature(213, &[self.opener(0)[0], previous, next]),
            feature(214, &[self.class(), self.distance_class()]),
            feature(215, &[self.class(), self.text().len().min(256).next_power_of_two() as u32]),
            feature(216, &[previous, roughly(space_before), self.class()]),
            feature(217, &[next, roughly(space_after)]),
            feature(218, &[self.class(), self.is_doubled().into()]),
        ]);
        features
    }

    pub fn replace_features(&self) -> Vec<Feature> {
        let (previous, token, next) = (self.kind(-1), self.kind(0), self.kind(1));
        let (space_before, space_after) = (self.spacing(0), self.spacing(1));
        let [opener, fit] = self.opener(0);
        let mut features = self.filling_features(1);
        features.extend(self.suspicion_features());
        features.extend([
            feature(300, &[]),
            feature(301, &[token]),
            feature(302, &[self.class()]),
            feature(303, &[space_before, space_after]),
            feature(304, &[self.class(), roughly(space_before), roughly(space_after)]),
            feature(305, &[previous, space_before, space_after]),
            feature(306, &[next, space_before, space_after]),
            feature(307, &[opener, fit]),
            feature(308, &[opener, fit, space_after]),
            feature(309, &[self.distance_class()]),
            feature(310, &[token, opener]),
            feature(311, &[self.line_start(), space_after]),
            feature(312, &[space_after, self.block_shape()]),
            feature(313, &[self.symptom(), token]),
        ]);
        features
    }

    /// What belongs at the gap, in place of `width` tokens.
    fn filling_features(&self, width: isize) -> Vec<Feature> {
        let (second_previous, previous, next, second_next) =
            (self.kind(-2), self.kind(-1), self.kind(width), self.kind(width + 1));
        let opener = self.opener(0)[0];
        with_room([
            feature(1, &[previous]),
            feature(2, &[next]),
            feature(3, &[previous, next]),
            feature(4, &[second_previous, previous]),
            feature(5, &[next, second_next]),
            feature(6, &[second_previous, previous, next]),
            feature(7, &[previous, next, second_next]),
            feature(8, &[self.name(-1)]),
            feature(9, &[self.name(width)]),
            feature(10, &[self.name(-1), next]),
            feature(11, &[previous, self.name(width)]),
            feature(12, &[opener, previous, next]),
            feature(13, &[self.line_start(), opener]),
            feature(14, &[self.kind(-3), second_previous, previous]),
            feature(15, &[next, second_next, self.kind(width + 2)]),
            feature(16, &[self.callee(), previous]),
            feature(17, &[self.name(-1), self.name(width)]),
        ])
    }

    /// How far the token looks out of place.
    fn suspicion_features(&self) -> Vec<Feature> {
        let (previous, token, next) = (self.kind(-1), self.kind(0), self.kind(1));
        let (space_before, space_after) = (self.spacing(0), self.spacing(1));
        let [opener, fit] = self.opener(0);
        with_room([
            feature(400, &[previous, token]),
            feature(401, &[token, next]),
            feature(402, &[previous, token, next]),
            feature(403, &[self.kind(-2), previous, token]),
            feature(404, &[token, next, self.kind(2)]),
            feature(405, &[previous, token, space_before]),
            feature(406, &[token, next, space_after]),
            feature(407, &[token, space_before, space_after]),
            feature(408, &[token, opener, fit]),
            feature(409, &[self.name(0)]),
            feature(410, &[self.name(-1), token]),
            feature(411, &[token, self.name(1)]),
            feature(412, &[token, self.line_start()]),
            feature(413, &[token, self.distance_class()]),
            feature(414, &[token, self.block_shape()]),
            feature(415, &[self.symptom(), token, u32::from(self.distance < 0)]),
        ])
    }
}

/// A spacing, with all line breaks alike.
fn roughly(spacing: u32) -> u32 {
    spacing.min(LINE_BREAK)
}

/// With room for all of an edit's features.
fn with_room<const N: usize>(first: [Feature; N]) -> Vec<Feature> {
    let mut features = Vec::with_capacity(48);
    features.extend(first);
    features
}
