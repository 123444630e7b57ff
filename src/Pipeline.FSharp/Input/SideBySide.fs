/// Works on several items at once, with results that do not depend on the number of threads.
module internal StarTime.SideBySide

open System.Collections.Generic
open System.Threading.Tasks

/// The results in the items' order. Only so many are worked on ahead of the one that is taken, so memory stays flat,
/// and the first fault in that order is the one that is raised.
let map (threads: int) (work: 'Item -> 'T) (items: 'Item seq) : 'T seq =
    if threads <= 1 then
        Seq.map work items
    else
        seq {
            let scheduler = ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler
            let factory, started = TaskFactory(scheduler), Queue<Task<'T>>()

            for item in items do
                started.Enqueue(factory.StartNew<'T>(fun () -> work item))

                if started.Count >= 2 * threads then
                    started.Dequeue().GetAwaiter().GetResult()

            while started.Count > 0 do
                started.Dequeue().GetAwaiter().GetResult()
        }
