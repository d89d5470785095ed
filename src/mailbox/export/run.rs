//! A run of `extract` or `convert`: the command's work on the threads, and [`Export::step`] as the one writer.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use super::{
    chosen::{Chosen, LeftOut},
    convert::{Converter, JsonLine},
    destination::Destination,
    extract::choose_files,
    plan::Plan,
    report::{Report, StepReport, Totals},
};
use crate::{
    compat::extractor::ExtractOptions,
    error::{ErrorCode, Result},
    mailbox::{
        feed::Feed,
        pool::{Pool, Stopper},
        walk::{MailboxPath, Walk, real_path},
    },
    sift::SiftOptions,
};

/// How many reports one step may gather, and how many bytes for standard output.
const STEP_REPORTS: usize = 512;
const STEP_BYTES: usize = 1 << 20;

pub struct Export {
    pool: Pool<Chosen>,
    destination: Destination,
    totals: Totals,
    is_input_read: bool,
}

impl Export {
    pub fn start(paths: Vec<MailboxPath>, options: ExtractOptions, plan: Plan, json_line: JsonLine) -> Result<Self> {
        if plan.format.is_some() && plan.template.has_original_sender() {
            return Err(ErrorCode::InvalidArgType.error("{original-sender} names a file, and not a whole message"));
        }
        let inputs: Vec<_> = paths.iter().filter_map(|input| input.path.as_deref()).map(real_path).collect();
        let mut walk = Walk::new(paths)?;
        // Checked before the output is created, so that a refused run changes nothing, and after, as the file system
        // may spell the new name differently: Windows drops a final dot.
        let mut avoid_output = || plan.output.iter().try_for_each(|output| walk.avoid(Path::new(output)));
        avoid_output()?;
        let destination = Destination::open(&plan, &inputs)?;
        avoid_output()?;

        let ExtractOptions { attached_messages, open_archives, limits, .. } = options;
        let sift_options = SiftOptions { attached_messages, open_archives, limits, latest: true };
        let converter = plan.format.map(|format| Converter { format, options: sift_options, json_line });
        let options = ExtractOptions { has_log: true, finds_earlier_senders: plan.needs_earlier_senders(), ..options };
        let pool = Pool::start(Feed::new(walk, limits).batches(), plan.threads, move |stored| {
            let fetched = stored.fetch(limits);
            let has_input_failed = fetched.has_input_failed();
            let chosen = match &converter {
                Some(converter) => converter.convert(fetched, &plan),
                None => choose_files(fetched, &options, &plan),
            };
            let weight = chosen.weight();
            (Chosen { has_input_failed, ..chosen }, weight)
        });
        Ok(Self { pool, destination, totals: Totals::default(), is_input_read: false })
    }

    pub fn stopper(&self) -> Stopper {
        self.pool.stopper()
    }

    /// Writes until about `time` has passed, and reports on that.
    ///
    /// Finishing the output is a step of its own. Ctrl-C also ends the program that feeds a pipe, which looks like the
    /// end of the input, so the caller must get the chance to stop before a part is named as the whole.
    pub fn step(&mut self, time: Duration) -> StepReport {
        let (mut reports, is_last) = (Vec::new(), self.is_input_read);
        let done = match is_last {
            true => std::mem::replace(&mut self.destination, Destination::Nowhere).finish(&self.totals),
            false => self.write_until(Instant::now() + time, &mut reports).map(|()| None),
        };
        let incomplete_name = done.as_ref().ok().cloned().flatten();
        let (printed, fatal) = match self.destination.end_step() {
            Ok(printed) => (printed, done.err()),
            Err(error) => (Vec::new(), done.err().or(Some(error))),
        };
        StepReport {
            reports,
            printed,
            totals: self.totals,
            incomplete_name,
            is_last: is_last || fatal.is_some(),
            fatal,
        }
    }

    fn write_until(&mut self, deadline: Instant, reports: &mut Vec<Report>) -> Result<()> {
        while !self.is_input_read
            && reports.len() < STEP_REPORTS
            && self.destination.pending_len() < STEP_BYTES
            && let Some(timeout) = deadline.checked_duration_since(Instant::now())
        {
            let messages = self.pool.next(timeout)?;
            self.is_input_read = messages.is_none();
            messages.into_iter().flatten().try_for_each(|chosen| self.write(chosen, reports))?;
        }
        Ok(())
    }

    fn write(&mut self, chosen: Chosen, reports: &mut Vec<Report>) -> Result<()> {
        let (mut report, totals) = (chosen.report, &mut self.totals);
        totals.readable += usize::from(report.skipped.is_none() && report.errors.is_empty());
        let result =
            chosen.outputs.into_iter().try_for_each(|output| self.destination.write(output, &mut report, totals));
        totals.bytes_read += chosen.input_len;
        totals.has_input_failed |= chosen.has_input_failed;
        totals.messages += usize::from(report.skipped.is_none());
        totals.skipped += usize::from(report.skipped.is_some());
        totals.failed += usize::from(!report.errors.is_empty());
        totals.outside_dates += usize::from(chosen.left_out == Some(LeftOut::OutsideDates));
        totals.unwanted += usize::from(chosen.left_out == Some(LeftOut::Unwanted));
        totals.dropped += chosen.dropped;
        totals.filtered += chosen.filtered;
        totals.warnings += report.warnings.len();
        reports.extend(Some(report).filter(|report| !report.is_empty()));
        result
    }
}
