//! Faults of lessons.

#[derive(Clone, Debug, PartialEq)]
pub enum LessonFault {
    PresetAndScenario,
    NoPreset { typed: String, nearest: &'static str },
    NoSuchAnswer { answer: usize, choices: usize },
    NoLessonOrFile { nearest: &'static str, typed: String },
    StepCount { count: usize, most: usize },
    NoQuantity { typed: String, nearest: &'static str },
    FalseCheck { name: String, found: Option<f64>, range: (f64, f64) },
    IdleGoal,
    Syntax { cause: String },
    NoLessonInLink,
    TwoQuestions,
    TooManyVaried { most: usize },
    BadRange { key: String },
    NoValue { quantity: String, at_s: f64 },
    BadName { limit: usize },
    LongText { limit: usize },
    LostBackslash,
    BadFormula { formula: String },
    LargeFormula { formula: String, limit: usize },
    UnknownCommand { formula: String, command: String },
}
