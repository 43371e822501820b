//! The file that a student hands in: one page for people, which ends with the answers packed for the program.

use super::html::{escaped, of_prose};
use super::work::{Answer, Work};
use crate::chart::Division;
use crate::export::figure::{Paper, Place};
use crate::fault::{Cause, FileFault, LessonFault, Result, refuse};
use crate::job::Progress;
use crate::language::{Language, say, tr};
use crate::lesson::{Asks, Lesson, Step, Student, captions, filled};
use crate::prose::Prose;
use crate::scenario::{Scenario, parse_unlined};
use crate::share;
use crate::sim::Field;
use crate::view::scene::{Look, Scene};
use crate::view::{Drawing, Medium, View, spec};
use base64::prelude::{BASE64_STANDARD, Engine};

pub const LARGEST_HAND_IN_MB: u64 = 100;
const MOST_UNPACKED_KB: usize = 8000;
/// Stands at the beginning, and so tells a file that was cut short from a stranger.
const GENERATOR: &str = "jamlab hand-in";
/// No student can type this, since quotes are escaped.
const ANSWERS: &str = "id=\"jamlab-answers\"";
const STYLE: &str = include_str!("../../assets/hand-in.css");

/// The last two views that a figure can show, one above the other.
fn look_of(step: &Step, scenario: &Scenario) -> Look {
    let is_drawn = |view: &View| {
        let own = spec(*view);
        *view != View::Road
            && !matches!(own.drawing, Drawing::WindowOnly)
            && (own.check)(scenario, Medium::Figure).is_ok()
    };
    let mut views: Vec<View> = step.shown_views().iter().copied().filter(is_drawn).collect();
    views.extend(views.is_empty().then_some(View::SpaceTime));
    let views = &views[views.len().saturating_sub(2)..];
    let height = (views.len() as f64).recip();
    let place = |index: usize| Place { y: index as f64 * height, height, ..Place::WHOLE };
    Look {
        views: views.iter().enumerate().map(|(index, &view)| (view, place(index))).collect(),
        field: step.field.unwrap_or(Field::Speed),
        division: Division { split: step.by, drives_left: false },
        shows_trajectories: step.shown_views().contains(&View::Trajectories),
        paper: Paper { size: [900.0, 80.0 + 260.0 * views.len() as f64], type_scale: 1.0, is_dark: false },
    }
}

/// The run as a picture, with a link to it. Where either cannot be made, the cause takes its place.
async fn figure(step: &Step, scenario: &Scenario, site: Option<&str>, progress: Progress<'_>) -> String {
    let drawn = Scene::run(scenario, look_of(step, scenario), 1, progress).await.and_then(|mut scene| {
        scene.next().map_or(Ok(Vec::new()), |figure| figure.bytes("figure.svg".as_ref(), scenario))
    });
    let image = drawn.map(|svg| {
        format!("<img alt=\"{}\" src=\"data:image/svg+xml;base64,{}\">", tr("The run"), BASE64_STANDARD.encode(svg))
    });
    let words = if site.is_some() { tr("Open this run") } else { tr("Copy this link, and paste it into jamlab") };
    let link = share::link(site, "lesson", scenario, None, String::new())
        .map(|link| format!("<a href=\"{}\">{words}</a>", escaped(&link)));
    let [image, link] =
        [image, link].map(|part| part.unwrap_or_else(|fault| escaped(&crate::words::fault_sentence(&fault))));
    format!("<figure>{image}<figcaption>{link}</figcaption></figure>\n")
}

async fn section(
    lesson: &Lesson,
    index: usize,
    work: &Work,
    site: Option<&str>,
    progress: Progress<'_>,
) -> Result<String> {
    let (step, numbers) = (&lesson.steps[index], lesson.numbers(index, &work.student));
    let (scenario, answer) = (step.scenario_with(&numbers)?, work.answers.get(&index));
    let set = |text: &str| filled(tr(text), &scenario).map(|prose| of_prose(&prose));
    let aside = |text: &str| format!("<p class=\"aside\">{}</p>\n", escaped(text));
    let mut html = format!("<section>\n<h2>{}</h2>\n{}", say!("Step {step}", step = index + 1), set(&step.text)?);
    html.extend((!numbers.is_empty()).then(|| aside(&captions(&numbers, &scenario))));
    let given = answer.filter(|answer| answer.is_given(step.asks()));
    if step.asks() != Asks::Nothing {
        let said = match given {
            Some(Answer { choice: Some(choice), .. }) => set(step.choice(*choice).unwrap_or_default())?,
            Some(answer) => of_prose(&Prose::literal(answer.text.trim())),
            None => aside(tr("Not answered")),
        };
        html +=
            &format!("<div class=\"question\">{}</div>\n<div class=\"answer\">{said}</div>\n", set(&step.question)?);
    }
    if let Some(goal) = &step.goal {
        let outcome =
            if answer.is_some_and(|own| own.is_reached) { tr("Goal reached") } else { tr("Goal not reached") };
        html += &format!("<div class=\"question\">{}</div>\n<p class=\"answer\">{outcome}</p>\n", set(&goal.text)?);
    }
    let own_run = answer.and_then(|answer| Scenario::parse(&answer.scenario).ok());
    if let Some(run) = own_run.as_ref().or(given.map(|_| &scenario)) {
        html += &figure(step, run, site, progress).await;
    }
    Ok(html + "</section>\n")
}

pub fn packed(work: &Work) -> String {
    let data = share::pack(&ron::to_string(&work.bare()).expect("text and numbers can always be written"));
    format!("<div hidden {ANSWERS}>{data}</div>")
}

/// `site` is where its links lead.
pub async fn page(lesson: &Lesson, work: &Work, site: Option<&str>, progress: Progress<'_>) -> Result<String> {
    let [title, name] = [tr(&lesson.title), work.student.name()].map(escaped);
    let written = jiff::Timestamp::from_millisecond(work.changed_ms as i64).unwrap_or_default();
    let written = jiff::tz::Offset::UTC.to_datetime(written);
    let time = format!(
        "{}-{:02}-{:02} {:02}:{:02} UTC",
        written.year(),
        written.month(),
        written.day(),
        written.hour(),
        written.minute()
    );
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"{}\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"generator\" content=\"{GENERATOR}\">\n\
        <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
        <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title} · {name}</title>\n<style>\n{STYLE}</style>\n</head>\n\
        <body>\n<h1>{title}</h1>\n<p><b>{name}</b> <span class=\"aside\">· {time}</span></p>\n",
        Language::spoken().tag()
    );
    let share = |steps: usize| steps as f64 / lesson.steps.len() as f64;
    for index in 0..lesson.steps.len() {
        html += &section(lesson, index, work, site, progress.part(share(index), share(index + 1))).await?;
    }
    Ok(html + &packed(work) + "\n</body>\n</html>\n")
}

/// The answers in a page, however a browser, an editor or the mail has saved it since.
pub fn read(bytes: &[u8]) -> Result<Work> {
    let text = crate::bytes::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned());
    let Some((_, rest)) = text.rsplit_once(ANSWERS) else {
        refuse!(if text.contains(GENERATOR) { LessonFault::DamagedHandIn } else { LessonFault::NoHandIn });
    };
    let data = rest.split(['>', '<']).nth(1).unwrap_or_default().replace(char::is_whitespace, "");
    let work = share::unpack(&data, MOST_UNPACKED_KB).and_then(|text| parse_unlined::<Work>(&text));
    match work {
        Ok(work) if Student::named(work.student.name()).is_ok() => Ok(work),
        Err(fault) if matches!(*fault.cause, Cause::File(FileFault::NewerVersion { .. })) => Err(fault),
        _ => refuse!(LessonFault::DamagedHandIn),
    }
}
