//! From a student's answers, through the file that is handed in, to the marks.

use crate::homework::grading::{by_question, by_student};
use crate::homework::hand_in;
use crate::homework::work::Work;
use crate::job::finish;
use crate::lesson::{Lesson, Student};
use std::path::Path;

const LESSON: &str = include_str!("../../tests/fixtures/lesson-version-2.ron");

/// By Rankine and Hugoniot, in km.
fn queue_of(student: &str) -> f64 {
    let numbers = Lesson::from_ron(LESSON).unwrap().numbers(0, &Student::named(student).unwrap());
    let capacity = numbers["features.1.capacity_per_h"];
    0.5 * (1200.0 - capacity) / (120.0 - capacity / 18.0 - 1200.0 / 90.0)
}

fn page(lesson: &str, student: &str, number: &str, choice: Option<usize>, text: &str, changed_ms: u64) -> String {
    let lesson = Lesson::from_ron(lesson).unwrap();
    let mut work = Work::new(&lesson, Student::named(student).unwrap());
    work.changed_ms = changed_ms;
    work.open(&lesson, 0).text = number.to_owned();
    work.open(&lesson, 1).choice = choice;
    work.open(&lesson, 2).text = text.to_owned();
    finish(async |progress| hand_in::page(&lesson, &work, Some("https://example.org/"), progress).await).unwrap()
}

/// The two tables.
fn marks(lesson: &str, files: &[(&str, &[u8])]) -> [String; 2] {
    let (folder, lesson) = (tempfile::tempdir().unwrap(), Lesson::from_ron(lesson).unwrap());
    for (name, bytes) in files {
        std::fs::create_dir_all(folder.path().join(Path::new(name).parent().unwrap())).unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let sheets = finish(async |progress| crate::disk::mark(&lesson, &[folder.path().into()], progress).await).unwrap();
    [by_question(&sheets), by_student(&sheets)]
}

#[test]
fn each_student_is_marked_by_their_own_numbers() {
    let metres = format!("{:.0} m", 1000.0 * queue_of("Student A"));
    assert!((queue_of("Student A") / queue_of("Student B") - 1.0).abs() > 0.1);
    let [own, copied] =
        [("Student A", Some(2)), ("Student B", None)].map(|(name, choice)| page(LESSON, name, &metres, choice, "", 1));
    let [questions, totals] = marks(LESSON, &[("z.html", own.as_bytes()), ("b_123/a.HTML", copied.as_bytes())]);
    assert_eq!(totals, "student,points,out_of,note\n\"Student A\",2,2,\n\"Student B\",0,2,\n");
    let rows: Vec<Vec<&str>> = questions.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["student", "step", "answer", "right", "correct"]);
    for (row, student) in [(1, "Student A"), (4, "Student B")] {
        super::assert_near(rows[row][2].parse().unwrap(), queue_of("Student A"), 1e-3, "km");
        super::assert_near(rows[row][3].parse().unwrap(), queue_of(student), 0.04, "km");
    }
    assert_eq!(
        [&rows[2][2..], &rows[3][2..], &rows[5][2..]],
        [["Upstream", "Upstream", "1"], [""; 3], ["", "Upstream", "0"]]
    );
}

#[test]
fn a_page_stands_alone_and_links_to_its_runs() {
    let page = page(LESSON, "Student A", "1", Some(1), "", 86_400_000);
    assert!(
        page.contains("1970-01-02 00:00 UTC")
            && page.contains("<mtext>Δ</mtext><mi>Q</mi>")
            && page.contains("Not answered")
    );
    assert_eq!([page.matches(" src=").count(), page.matches(" src=\"data:image/svg+xml").count()], [2, 2]);
    let link = page.split("href=\"").nth(1).unwrap().split('"').next().unwrap();
    let lesson = Lesson::from_ron(LESSON).unwrap();
    let own = lesson.steps[0].scenario_with(&lesson.numbers(0, &Student::named("Student A").unwrap())).unwrap();
    assert!(link.starts_with("https://example.org/#") && crate::share::Shared::open(link).unwrap().scenario == own);
}

#[test]
fn a_students_text_stays_text() {
    let (name, text) =
        ("=SUM(A1), \"<i>\"", "@cmd\n</div><div id=\"jamlab-answers\">x<script>alert(1)</script> **$a$**");
    let page = page(LESSON, name, "+1+cmd|' /C calc'!A0", None, text, 1);
    assert!(!page.contains("<script") && !page.contains("<i>") && page.contains("alert(1)&lt;/script&gt; **$a$**"));
    let [questions, _] = marks(LESSON, &[("a.html", page.as_bytes()), ("=x.html", b"")]);
    let rows: Vec<&str> = questions.lines().collect();
    assert!(rows.len() == 5 && rows[1].starts_with("\"'=SUM(A1), \"\"<i>\"\"\",1,\"'+1+cmd"), "{questions}");
    assert!(rows[3].contains(",3,\"'@cmd </div>") && rows[4].starts_with("\"'=x.html\",,"), "{questions}");
}

#[test]
fn a_file_that_cannot_be_marked_is_a_row_that_says_why() {
    let [first, second] = [(1, 1), (2, 2)].map(|(choice, time)| page(LESSON, "Student A", "", Some(choice), "", time));
    let other = page(&LESSON.replace("A queue at", "Not"), "Student B", "", None, "", 1);
    let mut altered = first.clone().into_bytes();
    altered[first.len() - 60] = if altered[first.len() - 60] == b'A' { b'B' } else { b'A' };
    let wide: Vec<u8> =
        format!("\u{feff}{}", second.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, &[u8]); 8] = [
        ("1.html", first.as_bytes()),
        ("2.html", &wide),
        ("altered.html", &altered),
        ("cut.html", &first.as_bytes()[..first.len() / 2]),
        ("other.html", other.as_bytes()),
        ("print.pdf", b"%PDF\0\xff"),
        (".DS_Store", b"\0"),
        ("marks.csv", b"a,b"),
    ];
    let [_, totals] = marks(LESSON, &files);
    let expected = [
        "note",
        "\"Student A\",1,2,",
        "1.html,,,\"its student has handed in again, and `2.html`",
        "altered.html,,,\"it is damaged",
        "cut.html,,,\"it is damaged",
        "another lesson, `Not a bottleneck`",
        "print.pdf,,,\"it is no hand-in",
    ];
    assert!(
        totals.lines().count() == 7 && totals.lines().zip(expected).all(|(row, words)| row.contains(words)),
        "{totals}"
    );
}

#[test]
fn a_lesson_may_be_reworded_but_a_changed_step_is_not_marked() {
    let page = page(LESSON, "Student A", &queue_of("Student A").to_string(), Some(2), "", 1);
    let totals = |from: &str, to: &str| marks(&LESSON.replace(from, to), &[("a.html", page.as_bytes())])[1].clone();
    assert!(
        totals("How long", "What length").ends_with(",2,2,\n")
            && totals("within: 0.05", "within: 0.1").ends_with(",2,2,\n")
    );
    for (from, to) in [("at_s: 1800", "at_s: 900"), ("(1200, 1200, 1)", "(1300, 1300, 1)")] {
        assert!(totals(from, to).contains(",1,1,\"step 1: it has changed"), "{}", totals(from, to));
    }
}

#[test]
fn a_hand_in_of_format_version_1_is_marked() {
    let [_, totals] = marks(LESSON, &[("a.html", include_bytes!("../../tests/fixtures/hand-in-version-1.html"))]);
    assert!(totals.ends_with("\n\"Student A\",2,2,\n"), "{totals}");
}
