//! The routes. They are private to the page, and no promise.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router, middleware};
use http_body_util::BodyExt;
use serde::Deserialize;
use serde_json::Value;
use tokio_util::io::ReaderStream;

use crate::actions::{self, Action};
use crate::archive::{self, Inputs};
use crate::corrections::{self, Merges};
use crate::refusal::Refusal;
use crate::study::{Shared, Task};
use crate::uploads::check_count;
use crate::{assets, guard, state};

type Server = State<Arc<Shared>>;

pub(crate) fn all(shared: &Arc<Shared>) -> Router {
    let at = |route: &str| format!("/{}/{route}", shared.secret);
    Router::new()
        .route(&at(""), get(|| asset(Path("index.html".into()))))
        .route(&at("page/{name}"), get(asset))
        .route(&at("constants"), get(constants))
        .route(&at("state"), get(present_state))
        .route(&at("merges"), get(merges))
        .route(&at("upload"), put(upload))
        .route(&at("action"), post(act))
        .route(&at("shown/{view}/{*file}"), get(report))
        .route(&at("download"), get(download))
        .fallback(|| async { Refusal::not_found() })
        .layer(middleware::from_fn_with_state(shared.clone(), guard::guard))
        .with_state(shared.clone())
}

/// Keeps slow work from holding up other requests.
async fn aside<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let failed = |_| {
        Refusal::new("simavg failed in a way that it never should.")
            .with_status(StatusCode::INTERNAL_SERVER_ERROR)
    };
    tokio::task::spawn_blocking(work).await.map_err(failed)?
}

async fn asset(Path(name): Path<String>) -> Result<Response, Refusal> {
    let (media_type, contents) = assets::named(&name).ok_or_else(Refusal::not_found)?;
    Ok(([(header::CONTENT_TYPE, media_type)], contents).into_response())
}

async fn constants(State(shared): Server) -> Json<Value> {
    Json(state::constants(&shared.registry))
}

#[derive(Deserialize)]
struct Known {
    revision: Option<u64>,
}

async fn present_state(State(shared): Server, Query(known): Query<Known>) -> Json<Value> {
    Json(state::since(&shared.study(), known.revision))
}

#[derive(Deserialize)]
struct Search {
    text: String,
}

async fn merges(State(shared): Server, Query(search): Query<Search>) -> Result<Json<Merges>, Refusal> {
    let (own, reading) = {
        let study = shared.study();
        (study.recipe.corrections.clone(), study.reading.clone())
    };
    aside(move || {
        Ok(Json(corrections::search(&own, reading.as_ref().map(|it| &it.inspection), &search.text)))
    })
    .await
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

/// Returns the number by which an action adds the file to the study.
async fn upload(
    State(shared): Server,
    Query(file): Query<Named>,
    headers: HeaderMap,
    mut body: Body,
) -> Result<Json<u64>, Refusal> {
    check_count(shared.study().staged.len() + 1)?;
    let announced = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
    let mut arriving = shared.store.receive(&file.name, announced.unwrap_or(0))?;
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|_| Refusal::new("The file did not arrive whole. Add it again."))?;
        if let Some(bytes) = frame.data_ref() {
            arriving.append(bytes)?;
        }
    }
    Ok(Json(shared.change(|study| {
        study.staged.insert(study.revision, arriving.finish());
        study.revision
    })))
}

async fn act(State(shared): Server, Json(action): Json<Action>) -> Result<Json<Value>, Refusal> {
    aside(move || {
        actions::perform(&shared, action)?;
        Ok(Json(state::since(&shared.study(), None)))
    })
    .await
}

/// Only a report that a run has listed among its files is served.
async fn report(
    State(shared): Server,
    Path((view, file)): Path<(String, String)>,
) -> Result<Response, Refusal> {
    aside(move || {
        let study =
            shared.wait_until(|study| !study.pending().next().is_some_and(|task| task == Task::Redraw));
        let (map, saved) = match view.as_str() {
            "map" => (study.map.clone(), None),
            "periods" => (None, study.periods.clone()),
            "comparison" => (None, study.comparison.clone()),
            _ => (None, None),
        };
        drop(study);
        match (map, saved) {
            (Some(map), _) if file == "report.html" => Ok(guard::framed_report(map.outcome.report())?),
            (_, Some(saved)) if file.ends_with("report.html") && saved.files.contains(&file) => {
                Ok(guard::framed_report(&std::fs::read_to_string(saved.folder.path().join(file))?)?)
            }
            _ => Err(Refusal::not_found()),
        }
    })
    .await
}

#[derive(Deserialize)]
struct Wanted {
    inputs: Inputs,
}

async fn download(State(shared): Server, Query(wanted): Query<Wanted>) -> Result<Response, Refusal> {
    let file = aside(move || archive::of_study(&shared, wanted.inputs)).await?;
    let headers = [
        (header::CONTENT_TYPE, "application/zip".to_owned()),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"simavg-study.zip\"".to_owned()),
        (header::CONTENT_LENGTH, file.metadata()?.len().to_string()),
    ];
    Ok((headers, Body::from_stream(ReaderStream::new(tokio::fs::File::from_std(file)))).into_response())
}
